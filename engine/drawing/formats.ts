/** By the ending of their files. */
export const pictureFormats = ['svg', 'png', 'pdf', 'dot', 'mmd'] as const;
export type PictureFormat = (typeof pictureFormats)[number];
