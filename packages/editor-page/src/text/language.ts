/** PICSIL for CodeMirror: colours, indentation and comments. The checks are those of the package. */
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { LANGUAGE_KEYWORDS } from '@cosyra/picsil';
import { tags } from '@lezer/highlight';

export const CALLS = 'send receive msgwait read write free stread stwrite lock unlock report'.split(
  ' ',
);

const FILE_WORDS = new Set(
  `picsil design appendix layout process diagram entity store router connector controller element
  flow discrete continuous group event action shared state link reset on once off abort priority
  round_robin expand procedure function return in out inout`.split(/\s+/),
);

const OPENER = /^(?:(?:seq|par)?begin$|\{)/i;
const CLOSER = /^(?:(?:seq|par)?end\b|\})/i;

const language = StreamLanguage.define({
  name: 'picsil',
  startState: () => ({ isInComment: false, depth: 0 }),
  token(stream, state) {
    if (state.isInComment || stream.match('/*')) {
      state.isInComment = !stream.match(/^.*?\*\//);
      if (state.isInComment) stream.skipToEnd();
      return 'comment';
    }
    if (stream.eatSpace()) return null;
    if (stream.match(/^\/\/.*/)) return 'comment';
    if (stream.match(/^#\s*\w+/)) return 'meta';
    if (stream.match(/^"(?:[^"\\]|\\.)*"/)) return 'string';
    if (stream.match(/^\d\w*/)) return 'number';
    if (!stream.match(/^\w+(?:\\\w+)*/)) stream.next();
    const word = stream.current().toLowerCase();
    state.depth = Math.max(0, state.depth + Number(OPENER.test(word)) - Number(CLOSER.test(word)));
    if (CALLS.includes(word)) return 'builtin';
    return LANGUAGE_KEYWORDS.has(word) || FILE_WORDS.has(word) ? 'keyword' : null;
  },
  indent: ({ depth }, after, { unit }) => unit * Math.max(0, depth - Number(CLOSER.test(after))),
  languageData: {
    commentTokens: { line: '//', block: { open: '/*', close: '*/' } },
    indentOnInput: /^\s*(?:\}|(?:seq|par)?end)$/i,
  },
});

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: '#6a35b0' },
  { tag: tags.standard(tags.variableName), color: '#1558ad' },
  { tag: [tags.number, tags.string], color: '#17703a' },
  { tag: tags.meta, color: '#8a5a00' },
  { tag: tags.comment, color: '#6b7686', fontStyle: 'italic' },
]);

export const PICSIL = [language, syntaxHighlighting(colours)];
