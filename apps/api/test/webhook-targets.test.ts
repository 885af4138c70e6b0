import { isIP } from 'node:net';
import { expect, test } from 'vitest';
import { WebhookTargets } from '../src/webhooks/targets.js';

/** Only the check runs, on a stub's answers. Nothing is looked up or connected to. */
function check(addresses: string[], allowed: string[] = []) {
  const targets = new WebhookTargets(allowed, async () =>
    addresses.map((address) => ({ address, family: isIP(address) })),
  );
  return targets.addressesOf(new URL('https://hooks.example/a'));
}

test.each([
  ['127.8.9.1', 'loopback'],
  ['::1', 'loopback'],
  ['::ffff:127.0.0.1', 'loopback'],
  ['10.1.2.3', 'private'],
  ['172.31.0.1', 'private'],
  ['192.168.1.1', 'private'],
  ['100.64.0.1', 'private'],
  ['fd00::1', 'private'],
  ['169.254.1.1', 'link-local'],
  ['fe80::1', 'link-local'],
])('a name that resolves to %s is refused as %s, unless that is allowed', async (address, kind) => {
  const others = ['loopback', 'private', 'link-local'].filter((other) => other !== kind);
  await expect(check([address], others)).rejects.toThrow(`hooks.example is a ${kind} address`);
  await expect(check([address], [kind])).resolves.toHaveLength(1);
});

test.each(['0.0.0.0', '::', '224.0.0.1', '64:ff9b::a00:1', '2002:a00:1::1'])(
  '%s is allowed by no word',
  async (address) => {
    await expect(check([address], ['loopback', 'private', 'link-local'])).rejects.toThrow('reserved');
  },
);

test('public addresses pass, but not beside a private one', async () => {
  await expect(check(['172.32.0.1', '2a00::1'])).resolves.toHaveLength(2);
  await expect(check(['172.32.0.1', '10.0.0.1'])).rejects.toThrow('private');
});

test('a range allows only its own addresses', async () => {
  await expect(check(['10.2.3.4'], ['fd00::/8', '10.2.0.0/16'])).resolves.toHaveLength(1);
  await expect(check(['10.3.3.4'], ['fd00::/8', '10.2.0.0/16'])).rejects.toThrow('private');
});
