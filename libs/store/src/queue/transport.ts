import type { Prisma } from '../generated/client.js';

export interface Consumer {
  close(): Promise<void>;
}

/** Looks for work. It resolves once it has a free thread and has found no more. */
export type TicketHandler = () => Promise<void>;

/** Carries tickets from the processes that queue work to the workers. */
export interface Transport {
  /** An expression that sends a ticket when its statement commits, if the transport has one. */
  readonly sendOnCommit?: Prisma.Sql;
  send(tickets: number): Promise<void>;
  /** Rejects unless a ticket could be written now. */
  probe(): Promise<void>;
  consume(handle: TicketHandler): Consumer;
  close(): Promise<void>;
}
