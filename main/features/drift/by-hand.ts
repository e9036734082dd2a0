// Words an edit that Clawtray would have made, for the owner of a read-only config.
import { t } from '../../../common/i18n.ts';
import { MASK } from '../../../common/redact.ts';
import { editToUndo, firstEdits } from '../../../common/wording/drift.ts';
import { valueAt, type Tree } from '../../base/json.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import type { Masker } from './mask.ts';
import { valuesOf } from './values.ts';

export const editsInWords = (config: Tree, edits: Edit[], masker: Masker): string[] =>
  firstEdits(
    edits.map(([keys, wanted]) => {
      const path = masker.path(keys).join('.');
      // Making it is the same as undoing its opposite.
      const values = valuesOf({ path: keys, before: wanted, after: valueAt(config, keys) }, masker);
      return values.before?.includes(MASK) && !values.items
        ? t('Set {path} to its new value.', { path })
        : editToUndo({ path, ...values });
    }),
  );
