/**
 * Gives a function that compiles a module from base64 on its first call. The result is undefined where the
 * platform has no SIMD or a page's policy forbids compiling, and callers then use their TypeScript loops.
 */
export function lazyModule(base64: string): () => WebAssembly.Module | undefined {
  let compiled: { module?: WebAssembly.Module } | undefined;
  const compile = (): WebAssembly.Module | undefined => {
    const text = atob(base64);
    const binary = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
    try {
      return new WebAssembly.Module(binary);
    } catch {
      return undefined;
    }
  };
  return () => (compiled ??= { module: compile() }).module;
}

/** Undefined where the memory that WebAssembly asks for cannot be had. */
export function ifMemoryAllows<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
