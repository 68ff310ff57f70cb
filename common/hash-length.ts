/** A hash is this many hexadecimal digits of the SHA-256 of the code. */
export const HASH_LENGTH = 24;
