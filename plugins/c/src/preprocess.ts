/** Lends clang's preprocessor to the readers of other languages. */
import { PREPROCESSOR, type Location, type Preprocessor, type Service } from '@cosyra/core';
import { Clang } from './clang';

const LINE_MARKER = /^# (\d+) ("(?:[^"\\]|\\.)*")/;

export const preprocessorService: Service<Preprocessor> = {
  token: PREPROCESSOR,
  name: 'clang',
  summary: "clang's C preprocessor.",
  isDefault: true,
  create: () => ({
    async run(file, context) {
      const clang = new Clang(context, 'preprocess');
      const text = await clang.compile(file, context.options);
      let next = { file: file.path, line: 1 };
      const origins = text.split('\n').map((line): Location => {
        const [own, marker] = [next, LINE_MARKER.exec(line)];
        next = marker
          ? { file: clang.sources.displayPath(unquote(marker[2])), line: Number(marker[1]) }
          : { ...own, line: own.line + 1 };
        return own;
      });
      return { text, origins };
    },
  }),
};

/** clang writes a byte beyond ASCII in octal. */
function unquote(quoted: string): string {
  const bytes = quoted
    .slice(1, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : code,
    );
  return /\\[0-7]{3}/.test(quoted) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}
