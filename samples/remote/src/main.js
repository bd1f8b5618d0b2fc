// Runs until a script is pushed, and again if no upload is any good.
const reason = require('upload').lastRollback();

console.log(reason ? `Back to the built-in script: ${reason}` : 'Ready for gust push');
