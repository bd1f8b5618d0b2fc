// What goes wrong in each minute. It depends only on the minute, so a reset does not change it.

const DAY = 1440;
// The last days are one run of the script, in which a leak would show.
const LAST_DEATH = 24 * DAY;

function lot(seed, count) {
  let mixed = Math.imul(seed + 1, 0x9e3779b1);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
  return ((mixed ^ (mixed >>> 13)) >>> 0) % count;
}

exports.linkAt = (minute) => ['down', 'silent'][lot(Math.floor(minute / 23), 12)] ?? 'up';

const DEATHS = [
  () => {
    for (const all = []; ;) all.push([all.length]);
  },
  () => {
    for (;;);
  },
  () => process.exit(3)
];

exports.deathAt = (minute) => (minute < LAST_DEATH ? DEATHS[lot(minute, 500)] : undefined);
