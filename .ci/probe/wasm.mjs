// Runs the probe that was built for WebAssembly: node wasm.mjs FILE
import { readFileSync, writeFileSync } from "node:fs";

const system = {
  write: (descriptor, start, size) =>
    writeFileSync(descriptor, new Uint8Array(instance.exports.memory.buffer, start, size)),
  exit: process.exit,
};
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { system });
instance.exports._start();
