import { createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { PAUSED } from '../session/outcome.js';
import { Attachment } from './attachment.js';
import { Connection, type Rejoin, socketIn, type ToClient, type ToKeeper, type Wiring } from './protocol.js';

const LEAVING_MS = 1000;

/** Serves one client at a time. The socket's folder is private, so only its owner gets this far. */
export class ClientServer {
  /** The attached client. */
  client?: Attachment;
  private admit?: (client: Attachment) => void;
  private leaving?: Promise<void>;
  private replacing?: Promise<void>;

  constructor(
    private readonly folder: string,
    private readonly wiring: Wiring,
    private readonly onRejoined: (client: Attachment) => void,
  ) {
    createServer((socket) => void this.greet(socket)).listen(socketIn(folder));
  }

  get isOpen(): boolean {
    return this.admit !== undefined;
  }

  /** Sends the attached client its last message. */
  async dismiss(last: ToClient): Promise<void> {
    this.admit = undefined;
    await this.replacing;
    await (this.leaving = this.client?.close(last));
    this.client = this.leaving = undefined;
  }

  nextClient(): Promise<Attachment> {
    return new Promise((resolve) => (this.admit = resolve));
  }

  private async replace(old: Attachment, terminals: Rejoin, connection: Connection<ToClient, ToKeeper>): Promise<void> {
    // Messages have their marks in the output, so there must be none while neither client reads that.
    this.client = undefined;
    await old.close({ kind: 'exit', code: PAUSED });
    const client = new Attachment(
      { ...old.request, ...terminals, kind: 'attach' },
      connection,
      this.folder,
      this.wiring,
    );
    await client.open('running');
    this.onRejoined((this.client = client));
  }

  private async greet(socket: Socket): Promise<void> {
    const connection = new Connection<ToClient, ToKeeper>(socket);
    const request = await connection.receive();
    if (request?.kind === 'rejoin' && this.client?.isReplaceable && !this.leaving)
      return (this.replacing = this.replace(this.client, request, connection));
    if (request?.kind !== 'attach') return void socket.destroy();
    if (this.leaving) await Promise.race([this.leaving.then(() => sleep(0)), sleep(LEAVING_MS)]);
    const { admit } = this;
    if (!admit)
      return connection.send({
        kind: 'refusal',
        text: `Run ${request.run} is in use: another tclrun is attached to its process. Wait for that, or stop it.`,
      });
    this.admit = undefined;
    admit((this.client = new Attachment(request, connection, this.folder, this.wiring)));
  }
}
