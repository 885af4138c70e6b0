export interface Consumer {
  close(): Promise<void>;
}

/** Looks for work. It resolves once it has a free thread and has found no more. */
export type TicketHandler = () => Promise<void>;

/** Carries tickets from the processes that queue work to the workers. */
export interface Transport {
  send(tickets: number): Promise<void>;
  /** Rejects unless a ticket could be written now. */
  probe(): Promise<void>;
  consume(handle: TicketHandler): Consumer;
  close(): Promise<void>;
}
