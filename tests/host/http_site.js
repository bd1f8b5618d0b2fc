// A site that runs unchanged on Gust and on Node.js, so that each can be compared with the other.
// Its first line of output is its port.
const http = require('http');

const PIECE = Buffer.from(Array.from({ length: 1024 }, (_, index) => index % 251));
const state = { events: [], sent: 0, received: 0, held: undefined };

function record(request, response) {
  const events = (state.events = []);
  const note = (name, emitter, ...names) =>
    names.forEach((event) => emitter.on(event, () => events.push(`${name} ${event}`)));
  note('request', request, 'aborted', 'error', 'end', 'close');
  note('response', response, 'finish', 'close');
}

const routes = {
  '/': (_, response) => response.setHeader('Set-Cookie', ['a=1', 'b=2']).end('héllo'),
  '/echo': (request, response) => request.pipe(response),
  '/moved': (_, response) => response.writeHead(307, { Location: 'echo' }).end(),
  '/large'(_, response, count) {
    state.sent = 0;
    (function send() {
      while (state.sent < count) {
        state.sent++;
        if (!response.write(PIECE)) {
          return response.once('drain', send);
        }
      }
      response.end();
    })();
  },
  '/held'(request, response) {
    state.held = request.on('data', (piece) => (state.received += piece.length)).pause();
    request.on('end', () => response.end(`${state.received}`));
  },
  '/resume': (_, response) => (state.held.resume(), response.end()),
  '/state': (_, response) => response.end(JSON.stringify({ ...state, held: undefined })),
  '/unread': (request, response) => (record(request, response), response.end()),
  '/unanswered': (request, response) => (record(request, response), response.flushHeaders()),
  '/read'(request, response) {
    record(request, response);
    request.resume().on('end', () => setTimeout(() => response.end(), 10));
  }
};

const server = http.createServer((request, response) => {
  const [path, query] = request.url.split('?');
  routes[path](request, response, Number(query));
});
server.listen(0, process.argv[2], () => console.log(server.address().port));
module.exports = server;
