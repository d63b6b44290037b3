// Takes one connection, reads length-prefixed messages to its end, and answers with their number. It prints its port.
import { createServer } from "node:net";

const server = createServer({ allowHalfOpen: true }, (socket) => {
  let rest = Buffer.alloc(0);
  let messages = 0;
  socket.on("data", (chunk) => {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    for (; rest.length >= 4 && rest.length >= 4 + rest.readUInt32BE(); messages++)
      rest = rest.subarray(4 + rest.readUInt32BE());
  });
  socket.on("end", () => socket.end(String(messages)));
  server.close();
}).listen(0, "127.0.0.1", () => console.log(server.address().port));
