// Calls and versions are numbered so that all of a restarted node's come after all of its earlier processes'.

const PER_INCARNATION = 2 ** 32;

export const firstNumberOf = (incarnation: number): number => incarnation * PER_INCARNATION;

export const incarnationOf = (number: number): number => Math.floor(number / PER_INCARNATION);
