// Numbers as people write them.

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Reads 0.3, -2 or 1e-5. Anything else, blank text and infinities included, gives NaN. */
export function plainNumber(text: string): number {
  const value = PLAIN.test(text.trim()) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The whole part may be grouped in thousands, or in the Indian way as in 12,34,567. */
function localPattern(decimal: string, group: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?:[${group}'’\s]\d{2,3})*[${group}'’\s]\d{3}`;
  return new RegExp(String.raw`^([+-]?)(\d*|${grouped})(?:[${decimal}](\d*))?(?:e([+-]?\d+))?\s*(%?)$`, 'i');
}

const LOCAL: Record<DecimalMark, RegExp> = { point: localPattern('.', ','), comma: localPattern(',', '.') };

/**
 * Reads a number with the given decimal mark as a spreadsheet may show it: with thousands separators, a currency sign,
 * a per cent sign, a typographic minus or accountants' brackets. Anything else gives NaN.
 */
export function localNumber(text: string, mark: DecimalMark): number {
  const bare = text
    .replace(/\p{Sc}/u, '')
    .trim()
    .replace(/[−–]/g, '-')
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/^([+-])\s+/, '$1');
  const match = LOCAL[mark].exec(bare);
  if (!match) return Number.NaN;
  const [, sign, whole, fraction = '', exponent = '0', percent] = match;
  return plainNumber(`${sign}${whole.replace(/\D/g, '')}.${fraction}e${Number(exponent) - (percent ? 2 : 0)}`);
}
