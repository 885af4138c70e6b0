import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import ipaddr from 'ipaddr.js';

export type Resolver = (host: string) => Promise<LookupAddress[]>;

/** The operator's words for the ranges that ipaddr.js names. Any other but `unicast` is "reserved". */
const KINDS: Partial<Record<string, string>> = {
  loopback: 'loopback',
  private: 'private',
  uniqueLocal: 'private',
  carrierGradeNat: 'private',
  linkLocal: 'link-local',
};

export class TargetRefusedError extends Error {
  override readonly name = 'TargetRefusedError';
}

/** Keeps webhooks away from the network that the server itself stands in, unless the operator allows a part of it. */
export class WebhookTargets {
  /** `allowed` holds `loopback`, `private`, `link-local` and ranges such as 10.2.0.0/16. */
  constructor(
    private readonly allowed: readonly string[],
    private readonly resolve: Resolver = (host) => lookup(host, { all: true }),
  ) {}

  /** The addresses of the URL's host, if every one is allowed. Connect to these only: a name can change. */
  async addressesOf({ hostname }: URL): Promise<LookupAddress[]> {
    const addresses = await this.resolve(hostname.replace(/^\[|\]$/g, ''));
    for (const { address } of addresses) {
      const kind = this.refusedKind(address);
      if (!kind) continue;
      throw new TargetRefusedError(
        `${hostname} is a ${kind} address, which the operator can allow with CONEYARD_WEBHOOK_ALLOW`,
      );
    }
    return addresses;
  }

  private refusedKind(text: string): string | undefined {
    // An IPv4 address written as IPv6 is judged as the IPv4 address that it reaches.
    const address = ipaddr.process(text);
    if (address.range() === 'unicast') return undefined;
    const kind = KINDS[address.range()] ?? 'reserved';
    const covers = (entry: string): boolean => {
      if (!entry.includes('/')) return entry === kind;
      const [network, bits] = ipaddr.parseCIDR(entry);
      return network.kind() === address.kind() && address.match(network, bits);
    };
    return this.allowed.some(covers) ? undefined : kind;
  }
}
