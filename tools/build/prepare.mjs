/**
 * npm runs this before it packs a checkout or installs it from git, and also when a project links
 * to an installed copy, which is built already and has no sources.
 */
import { existsSync } from 'node:fs';

if (existsSync(new URL('build.mjs', import.meta.url))) await import('./build.mjs');
