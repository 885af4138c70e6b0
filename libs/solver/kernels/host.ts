/** Throws in the caller: the problem needs `bytes` in all, which is more than the memory can hold. */
export declare function outOfMemory(bytes: f64): void;
