/** Real recordings, from Debian's codec2-examples and python3-imageio. */
export const SPEECH = '/usr/share/codec2/wav/hts1a.wav';
export const MOVIE = '/usr/lib/python3/dist-packages/imageio/resources/images/cockatoo.mp4';
export const LONG_SPEECH = '/usr/share/codec2/wav/all.wav';
export const SHORT_MOVIE = '/usr/lib/python3/dist-packages/imageio/resources/images/realshort.mp4';
