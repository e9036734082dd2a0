// Recognises a secret by the name that it goes by, by what stands around it in a text, or by looking random.

/** Gives what is to stand in a secret's place. */
export type Hide = (secret: string) => string;

const SECRET_WORD =
  /token(?!iz)|secret|passw|passcode|(pass|seed|recovery)[_-]?phrase|mnemonic|credential|cookie|authorization|bearer|jwt|service[_-]?account|authtag|authheader|(basic|http|proxy)[_-]?auth|totp|(api|private|access|encrypt|signing|aes|app|master|license)[_-]?key|(^|[_.-])(key|pass|pwd|pw|pin|auth|sk|dsn|psk|cred|hmac|nsec)s?$|(^|[_-])pat$|webhook[_-]?url/i;
const CAMEL_SECRET = /[a-z](Key|Pass|Pwd|Pin|Cred|Psk|Dsn)s?$/;
/** Names that speak about a secret without holding one. */
const ABOUT_SECRET =
  /(file|path|dir|source|mode|type|env|env[_-]?var|field|refresh|ttl|(?<!ac)count|limit|budget|name|policy|method|provider|endpoint|prefix|(token|auth\w*)[_-]?ur[il]|(session|main|public|pub|project|sort|cache|partition|primary|hot)[_-]?key|(max|min|context|output|reserve)[\w-]{0,20}tokens)$/i;

export const isSecretName = (name: string): boolean =>
  name.length <= 200 && (SECRET_WORD.test(name) || CAMEL_SECRET.test(name)) && !ABOUT_SECRET.test(name);

const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/i;

/** Words run to four letters or more between changes of case or digits; random text runs to about two. */
function isRandomRun(run: string): boolean {
  const digits = run.replace(/\D/g, '').length;
  if (run.length >= 20 && digits < run.length && digits > 2) return true;
  // Words that run together in one case still have their vowels.
  if (run.length >= 20 && digits < run.length && run.replace(/[^aeiou]/gi, '').length < run.length * 0.28)
    return true;
  return run.length / run.match(/[A-Z]?[a-z]+|[A-Z]+|\d+/g)!.length < 3.2;
}

export const looksRandom = (word: string): boolean =>
  word.length >= 16 && (UUID.test(word) || (word.match(/[A-Za-z0-9]{12,}/g) ?? []).some(isRandomRun));

/** Such as `maxSkillsPromptChars`, which has as few vowels as random text. */
function isCamelCase(word: string): boolean {
  const parts = word.match(/[A-Z]?[a-z]+|\d+/g) ?? [];
  return (
    /^[a-z]{2,14}(\d{0,4}[A-Z][a-z]{1,13}){2,}$/.test(word) &&
    parts.filter((part) => !/[aeiouy]/i.test(part)).length <= 2 &&
    word.length / parts.length >= 4.5
  );
}

/** For a key of a file, where a name is more likely than a secret. */
export const isRandomKey = (key: string): boolean =>
  looksRandom(key.replace(/[A-Za-z\d]+/g, (word) => (isCamelCase(word) ? '' : word)));

/** Hides every word that looks random. Ids do too, so this is for text where an id is the less likely. */
export const hideRandom = (text: string, hide: Hide): string =>
  text.replace(
    /(sha\d{1,3}[:-]|ssh-\w{3,8} |ecdsa-sha2-\w{8} )[\w+/=]+|[\w+~-]{16,}=*/gi,
    (word, isPublic) => (!isPublic && looksRandom(word) ? hide(word) : word),
  );

/** A variable, a number or a switch, in a place where a secret could stand. */
const isNoSecret = (value: string): boolean =>
  /^(\$\{\w+\}|\$[A-Z_]+|\d{1,5}|true|false|null|none|•+)$/.test(value);

type Shape = (text: string, hide: Hide) => string;

/** The pattern's first group is kept, and the rest of the match is the secret. */
const after =
  (pattern: RegExp, fits: (lead: string, secret: string) => boolean = () => true): Shape =>
  (text, hide) =>
    text.replace(pattern, (whole, lead: string) => {
      const secret = whole.slice(lead.length);
      return !isNoSecret(secret) && fits(lead, secret) ? lead + hide(secret) : whole;
    });

const VALUE = /(?<=")(?:[^"\\\n]|\\[^"\n])+|(?<=')[^'\n]+|[^\s"'&,;\\]+/y;

/** The value after each name that `fits`. The pattern's first group is the name. */
const valueOf =
  (pattern: RegExp, fits: (name: string, value: string, lead: string, before: string) => boolean): Shape =>
  (text, hide) => {
    let [result, done] = ['', 0];
    for (const { 0: lead, 1: name, index } of text.matchAll(pattern)) {
      const start = index + lead.length;
      if (
        index < done ||
        !(
          isSecretName(name!.replace(/^[?&]/, '')) || /^[?&](code|sig|signature|k)$|setup_?code$/i.test(name!)
        )
      )
        continue;
      VALUE.lastIndex = start;
      const value = VALUE.exec(text)?.[0];
      if (
        !value ||
        isNoSecret(value) ||
        !fits(name!, value, lead, text.slice(Math.max(0, index - 40), index))
      )
        continue;
      result += text.slice(done, start) + hide(value);
      done = start + value.length;
    }
    return result + text.slice(done);
  };

/** A password may hold `@` and `/` unescaped, so it runs to the last `@` that a host follows. */
const userInfo: Shape = (text, hide) =>
  text.replace(
    /:\/\/([^\s/:@"']{0,500})(?::(?!\d{1,5}[/?#])([^\s"']{0,500}))?@(?=[\w[$])/g,
    (_whole, user: string, password: string | undefined) => {
      const isKey = looksRandom(user) || (user.length >= 12 && /^(|x|x-oauth-basic)$/i.test(password ?? ''));
      const shown = !password || isNoSecret(password) ? password : hide(password);
      return `://${isKey && !isNoSecret(user) ? hide(user) : user}${shown === undefined ? '' : `:${shown}`}@`;
    },
  );

/** A validator or a parser that speaks of a key of a file, and not of a credential. */
const ABOUT_KEYS =
  /\b(unrecogni[sz]ed|unknown|unexpected|unsupported|duplicate|missing|required|legacy|retired|deprecated|config(uration)?)( config(uration)?| top-level| object)? keys?$/i;
const isKeyName = (before: string, lead: string, value: string): boolean =>
  ABOUT_KEYS.test(before) && !lead.includes('=') && /^[\p{L}\w.$ -]+$/u.test(value) && !isRandomKey(value);

const SCHEME = '(?:Bearer|Basic|Token|Bot|Digest|Key|Api-?Key|SSWS)';

const SHAPES: Shape[] = [
  // Also with its line breaks escaped, or cut short.
  after(/(-----BEGIN [A-Z0-9 ]{0,40}PRIVATE KEY(?: BLOCK)?-----)(?:[^-"']|-(?!----))+/g),
  // An incoming webhook's address is its password.
  after(
    /(:\/\/hooks\.[\w.-]{1,200}\/(?:services|triggers|workflows|hooks)\/|\/api\/(?:v\d+\/)?webhooks?\/|\/bot\/v2\/hook\/|\/webhookb2\/|\/with\/key\/)[\w/@-]{6,}/g,
  ),
  after(/(\/(?:web)?hooks?\/)[\w/-]{16,}/g, (_lead, path) => looksRandom(path)),
  userInfo,
  after(new RegExp(`((?:Authorization|Auth)["']?: ?["']?${SCHEME} )[^\\s"',;]{4,}`, 'gi')),
  after(/\b((?:Bearer|Basic) )[\w.~+/=-]{8,}/g),
  after(/\b(Cookie: ?)[\w.-]{1,100}=[^\s;"']*(?:; ?[\w.-]{1,100}=[^\s;"']*)*/gi),
  // As MySQL, Oracle and proxies write it, with no scheme; and as a parameter of another address.
  after(/((?<![\w./:-])[\w.-]{1,100}[:/])[^\s@/:"']{4,200}(?=@(?:tcp\(|[\w.-]{1,200}:\d{2,5}(?!\w)))/g),
  after(/(%3A%2F%2F[\w.-]{0,100}%3A)[^\s&"']{1,300}?(?=%40)/gi),
  after(/(\b(?:mysql\w{0,10}|mariadb)\b[^\n|;]{0,200}? -p)[^\s"']{4,}/g),
  after(
    /(\b(?:echo|printf) ["']?)[^\s"'|]{4,300}(?=["']? ?\|[^|;\n]{0,200}--(?:password-stdin|with-token))/g,
  ),
  after(/(<(?:\w{0,20}(?:password|secret|token|api_?key))>)[^<]{1,2000}(?=<)/gi),
  after(
    /\b(pass(?:word|code|phrase) (?:is )?)[^\s"']{6,200}/gi,
    (_lead, word) => /\d|[a-z][A-Z]/.test(word) && !word.includes('://'),
  ),
  after(/((?:^|\s)(?:-u|--user|--proxy-user)[ =]["']?[^\s:"']{1,200}:)[^\s"']+/g),
  // In prose, “the key: missing” is no credential; in an address or before `=`, anything is.
  valueOf(
    /((?:[?&]|(?<![\w.-]))[\w.-]{1,80})\\?["']?\s{0,3}[=:]\s{0,3}(?:\\?["'])?/g,
    (name, value, lead, before) =>
      !isKeyName(before + name, lead, value) &&
      !new RegExp(`^${SCHEME}$`, 'i').test(value) &&
      !/^(~?\/|\.\/)[\w./-]*\.\w{1,5}$/.test(value) &&
      (lead.includes('=') ||
        /["']\s*:/.test(lead) ||
        (/["']$/.test(lead) && name !== 'key' && name !== 'keys') ||
        /^x-/i.test(name) ||
        value.length >= (/token|secret|passw|api/i.test(name) ? 6 : 16)),
  ),
  valueOf(
    /(?<![\w-])(--[\w-]{1,80}) {1,3}["']?/g,
    (name, value) => !name.startsWith('--no-') && /^[^-<[]/.test(value) && value.length >= 6,
  ),
  after(/\b()(?:sk|rk|xox[a-z]|xapp|gh[pousr]|github_pat|gsk|glpat)[-_][\w-]{16,}/g),
  after(
    /\b()(?:AIza[\w-]{30,}|(?:AKIA|ASIA)[A-Z0-9]{16}\b|(?:hf|npm|r8|pplx|xai)[_-][A-Za-z0-9]{28,}|nsec1\w{50,})/g,
  ),
  after(/()\d{4,12}:[\w-]{30,}/g),
  after(/(?<![\w-])()eyJ[\w-]{8,2000}\.[\w-]{8,4000}\.[\w-]*/g),
];

/** Every shape has one of these, and most texts have none. */
const ANY_SHAPE = /[:=/]|--|(Bearer|Basic) |[Pp]ass| -p|[\w-]{16}|eyJ/;

/** Hides whatever has the shape of a credential, or stands where one does. */
export const hideShapes: Shape = (text, hide) =>
  ANY_SHAPE.test(text) ? SHAPES.reduce((masked, shape) => shape(masked, hide), text) : text;
