import { createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Attachment } from './attachment.js';
import { Connection, socketIn, type ToClient, type ToKeeper, type Wiring } from './protocol.js';

const LEAVING_MS = 1000;

/** Serves one client at a time. The socket's folder is private, so only its owner gets this far. */
export class ClientServer {
  /** The attached client. */
  client?: Attachment;
  private admit?: (client: Attachment) => void;
  private leaving?: Promise<void>;

  constructor(
    private readonly folder: string,
    private readonly wiring: Wiring,
  ) {
    createServer((socket) => void this.greet(socket)).listen(socketIn(folder));
  }

  get isOpen(): boolean {
    return this.admit !== undefined;
  }

  /** Sends the attached client its last message. */
  async dismiss(last: ToClient): Promise<void> {
    this.admit = undefined;
    await (this.leaving = this.client?.close(last));
    this.client = this.leaving = undefined;
  }

  nextClient(): Promise<Attachment> {
    return new Promise((resolve) => (this.admit = resolve));
  }

  private async greet(socket: Socket): Promise<void> {
    const connection = new Connection<ToClient, ToKeeper>(socket);
    const request = await connection.receive();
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
