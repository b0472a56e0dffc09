/**
 * For a server's environment. Left to itself, glibc learns to keep freed blocks of up to 32 MB, for each thread,
 * and the server never shrinks after a large answer. Other systems ignore these.
 */
export const ALLOCATOR = {
  MALLOC_MMAP_THRESHOLD_: `${512 * 1024}`,
  MALLOC_TRIM_THRESHOLD_: `${4 * 2 ** 20}`,
};
