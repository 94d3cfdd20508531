/** Tells the user what was assumed. It reaches the notes of a statement's result. */
export type Note = (text: string) => void;
