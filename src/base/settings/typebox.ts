/** TypeBox has some 700 files, which every command and every thread would load. The build bundles them into this one. */

export { default } from 'typebox';
