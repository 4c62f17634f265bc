import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findFunction } from '../../dist/guest/wasm/function-names.js';
import { readModuleLayout } from '../../dist/guest/wasm/module-layout.js';
import { plainName } from '../../dist/guest/wasm/plain-names.js';
import { assemble } from '../support/wasm.js';

// The symbols are from clang and rustc, each with what llvm-cxxfilt makes of it.
test.each([
  ['encode_frame', '_Z12encode_framePKsi', 'encode_frame(short const*, int)'],
  ['hidden', '_ZL6hiddeni', 'hidden(int)'],
  ['anon', '_ZN12_GLOBAL__N_14anonEi', '(anonymous namespace)::anon(int)'],
  ['lib::Box::open', '_ZN3lib3BoxINS_1DEE4openEv', 'lib::Box<lib::D>::open()'],
  ['lib::scale', '_ZN3lib5scaleIiEET_S1_', 'int lib::scale<int>(int)'],
  ['lib::Codec::decode', '_ZNK3lib5CodecILi8EE6decodeEPKc', 'lib::Codec<8>::decode(char const*) const'],
  ['names::encode_frame', '_ZN5names12encode_frame17h4d71859136313a7fE', 'names::encode_frame::h4d71859136313a7f'],
  ['names::encode_frame', '_RNvCsd7U9rWHuKO9_5names12encode_frame', 'names::encode_frame'],
  ['names::codec::generic', '_RINvNtCsd7U9rWHuKO9_5names5codec7genericKj2_jEB4_', 'names::codec::generic::<2, usize>'],
  [
    'names::codec::Enc::step',
    '_RNvMNtCsd7U9rWHuKO9_5names5codecINtB2_3EnctE4stepB4_',
    '<names::codec::Enc<u16>>::step',
  ],
  [
    'names::codec::Enc::decode',
    '_$LT$names..codec..Enc$LT$u8$GT$$u20$as$u20$names..codec..Dec$GT$::decode::hce6b4b9a0fd8f864',
    '<names::codec::Enc<u8> as names::codec::Dec>::decode',
  ],
])('%s is the plain name of %s', (plain, ...symbols) => {
  expect(symbols.map(plainName)).toEqual([plain, plain]);
});

test('any symbol has some plain name', () => {
  const symbol = fc.stringMatching(/^_[ZR][NIEMXCBLKTSAsv_0-9]{0,30}$/);
  fc.assert(
    fc.property(symbol, (text) => plainName(text).length > 0),
    { seed: 1, numRuns: 500 },
  );
});

function find(fields, name) {
  const bytes = readFileSync(assemble(fields));
  return findFunction(bytes, readModuleLayout(bytes), name);
}

test('a function is found by as much of its path as tells it from the others', () => {
  const fields =
    '(func $_ZN1a3runEi) (func $_ZN1b3runEi) (func $_ZN1b4stepEi) (func $_ZN1b4stepEf) (func $_ZN1c4onlyEv)';
  expect(['only', 'b::run', '_ZN1b4stepEf'].map((name) => find(fields, name))).toEqual([4, 1, 3]);
  expect(() => find(fields, 'run')).toThrow('write one of "a::run", "b::run"');
  expect(() => find(fields, 'step')).toThrow('write one of "_ZN1b4stepEi", "_ZN1b4stepEf"');
  expect(() => find(fields, 'onl')).toThrow('did you mean "only"?');
});

test("a function of the user's that only looks like a linker's wrapper is the frame", () => {
  const calling = (name) => `(func $before) (func $work (param i32)) (func $after)
    (func $${name} (export "frame") (param i32) (call $before) (call $work (local.get 0)) (call $after))`;
  expect(find(calling('frame'), 'frame')).toBe(3);
  expect(find(calling('work.command_export'), 'frame')).toBe(1);
});
