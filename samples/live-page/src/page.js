// The page. It is kept short, since it is held on the script heap.
module.exports = `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width">
<title>Gust</title>
<style>
body { font: 16px system-ui; max-width: 640px; margin: 24px auto; padding: 0 16px; color: #222 }
header, p { display: flex; gap: 24px; align-items: baseline }
h1 { flex: 1; margin: 0; font-size: 22px }
label { margin-left: auto }
canvas { width: 100%; background: #f5f6f8 }
b { min-width: 5em; font-variant-numeric: tabular-nums }
</style>
<header><h1>Acceleration, m/s²</h1><span id="state" role="status">connecting</span></header>
<p><b></b><b></b><b></b><label><input id="led" type="checkbox" role="switch" disabled> LED</label></p>
<canvas id="plot" width="640" height="280" aria-label="The last ten seconds"></canvas>
<script>
const colors = ['#0072b2', '#d55e00', '#00795a'], readings = [], pen = plot.getContext('2d');
function line(color, points) {
  pen.strokeStyle = color;
  pen.beginPath();
  points.forEach(([x, value]) => pen.lineTo(x, 140 - value * 9));
  pen.stroke();
}
function draw(reading) {
  readings.unshift(reading) > 200 && readings.pop();
  pen.clearRect(0, 0, 640, 280);
  pen.lineWidth = 1;
  for (const value of [-10, 0, 10]) {
    line('#ccc', [[0, value], [640, value]]);
    pen.fillText(value, 4, 136 - value * 9);
  }
  pen.lineWidth = 2;
  document.querySelectorAll('b').forEach((label, axis) => {
    label.style.color = colors[axis];
    label.textContent = 'xyz'[axis] + ' ' + reading[axis].toFixed(2);
    line(colors[axis], readings.map((old, age) => [640 - age * 3.2, old[axis]]));
  });
}
function connect() {
  const socket = new WebSocket('ws://' + location.host + '/live');
  socket.onmessage = ({ data }) => {
    const { reading, isLit } = JSON.parse(data);
    if (reading) return draw(reading);
    state.textContent = 'live';
    led.checked = isLit;
    led.disabled = false;
  };
  socket.onclose = () => {
    state.textContent = 'reconnecting';
    led.disabled = true;
    setTimeout(connect, 2000);
  };
  led.onchange = () => socket.send(led.checked ? 'on' : 'off');
}
connect();
</script>`;
