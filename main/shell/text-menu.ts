// The right-click menu of a text field or a selection. Electron has none of its own.
import { Menu, type BrowserWindow, type MenuItemConstructorOptions } from 'electron';
import { t } from '../../common/i18n.ts';

export function offerTextMenu(window: BrowserWindow): void {
  window.webContents.on('context-menu', (_event, { isEditable, selectionText, editFlags }) => {
    if (!isEditable && !selectionText) return;
    const copy: MenuItemConstructorOptions = { role: 'copy', label: t('Copy'), enabled: editFlags.canCopy };
    const editing: MenuItemConstructorOptions[] = [
      { role: 'cut', label: t('Cut'), enabled: editFlags.canCut },
      copy,
      { role: 'paste', label: t('Paste'), enabled: editFlags.canPaste },
      { type: 'separator' },
      { role: 'selectAll', label: t('Select all'), enabled: editFlags.canSelectAll },
    ];
    Menu.buildFromTemplate(isEditable ? editing : [copy]).popup({ window });
  });
}
