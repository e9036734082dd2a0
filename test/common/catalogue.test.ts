import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { labelled, paragraph, t, useCatalogue } from '../../common/i18n.ts';
import { languageOf } from '../../main/base/language.ts';

const root = join(import.meta.dirname, '../..');
const catalogue = JSON.parse(readFileSync(join(root, 'resources/locales/zh-CN.json'), 'utf8'));
const source = ['common', 'main', 'native', 'renderer']
  .flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name)),
  )
  .filter((file) => /\.tsx?$/.test(file))
  .map((file) => readFileSync(file, 'utf8'))
  .join('\n');
const sentences = new Set(
  [...source.matchAll(/(?<![\w.])t\(\s*(['"])(.+?)(?<!\\)\1/g)].map((found) => found[2]),
);
const slots = (text) => (text.match(/\{\w+\}/g) ?? []).toSorted();

test('every sentence is translated, and nothing else is', () => {
  expect([...sentences].filter((sentence) => !catalogue[sentence])).toEqual([]);
  expect(Object.keys(catalogue).filter((sentence) => !sentences.has(sentence))).toEqual([]);
  expect(source.match(/(?<![\w.]|function )t\(\s*[^\s'"].*/g)).toBeNull();
});

test('a translation has the slots of its sentence', () => {
  expect(
    Object.keys(catalogue).filter((sentence) => `${slots(sentence)}` !== `${slots(catalogue[sentence])}`),
  ).toEqual([]);
});

test('Chinese has spaces only beside Latin words, and a value keeps its own', () => {
  useCatalogue(catalogue);
  onTestFinished(() => useCatalogue({}));
  expect(['网关', 'gloves'].map((label) => t('{label} log', { label }))).toEqual(['网关日志', 'gloves 日志']);
  expect(t('Link {label}', { label: '微信' })).toBe('关联微信');
  expect(t('Command: {command}', { command: 'rm 我的 文件 {x}' })).toBe('命令：rm 我的 文件 {x}');
  expect(paragraph('一。', false, '二。', 'Three.', labelled('四', '五'))).toBe('一。二。Three. 四：五');
});

test.each([
  [{ LANG: 'zh_CN.UTF-8' }, undefined, 'zh-CN'],
  [{ LANG: 'zh_CN.UTF-8', LC_ALL: 'C' }, undefined, 'en'],
  [{ LANG: 'de_DE.UTF-8', LANGUAGE: 'de:zh_CN:en' }, undefined, 'zh-CN'],
  [{ LANG: 'zh_TW.UTF-8' }, undefined, 'en'],
  [{}, ['zh-Hans-HK', 'en-US'], 'zh-CN'],
  [{}, ['en-US', 'zh-Hans-CN'], 'en'],
  [{ CLAWTRAY_LANG: 'en' }, ['zh-CN'], 'en'],
])('%j with system languages %j is %s', (env, system, language) =>
  expect(languageOf(env, system)).toBe(language),
);
