import { X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { codeOf } from '../model/problems.js';
import { HttpFailure } from './failures.js';

/** A bundle of every public authority is about a quarter of one. */
const maxAuthoritiesMiB = 4;

export function readAuthorities(caFile: string): string[] {
  let text: string | undefined;
  try {
    const stats = statSync(caFile);
    // PEM is ASCII, so dropping NULs also reads the UTF-16 that PowerShell's `>` writes.
    if (stats.isFile() && stats.size <= maxAuthoritiesMiB * 2 ** 20)
      text = readFileSync(caFile, 'latin1').replaceAll('\0', '');
  } catch (error) {
    const detail = `caFile cannot be read (${String(codeOf(error))}). Its path is relative to ringfence.yaml.`;
    throw new HttpFailure('certificate', detail, caFile);
  }
  if (text === undefined) {
    const detail = `caFile must be an ordinary file of at most ${maxAuthoritiesMiB} MiB. Name the PEM file of the certificate.`;
    throw new HttpFailure('certificate', detail, caFile);
  }
  const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  try {
    if (blocks.length > 0) return blocks.map((block) => new X509Certificate(block).toString());
  } catch {
    throw new HttpFailure('certificate', 'a certificate in caFile is damaged. Save it again.', caFile);
  }
  throw new HttpFailure(
    'certificate',
    'caFile holds no PEM certificate ("-----BEGIN CERTIFICATE-----"). Convert a binary one with ' +
      '`openssl x509 -inform der -in FILE -out server.pem`.',
    caFile,
  );
}
