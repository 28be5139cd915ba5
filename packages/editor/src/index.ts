/** The server behind `cosyra edit`. The page that it serves is `packages/editor-page`. */
export { openBrowser } from './browser';
export { startEditor, type Editor, type EditorOptions } from './server';
