// A dashboard with the temperature and its history, on the board's chosen display.
const screen = require('gfx').open();

const rgb565 = (red, green, blue) => [
  (red & 0xf8) | (green >> 5),
  ((green << 3) & 0xe0) | (blue >> 3)
];
const NAVY = rgb565(16, 24, 48);
const GREY = rgb565(96, 112, 144);
const WHITE = rgb565(255, 255, 255);
const ORANGE = rgb565(255, 160, 32);

const plot = { x: 6, y: 56, width: screen.width - 12, height: screen.height - 62 };
const STEP = 4;
const history = [];

function drawPlot() {
  const low = Math.min(...history) - 1;
  const range = Math.max(...history) + 1 - low;
  const x = (index) => plot.x + 2 + index * STEP;
  const y = (index) => plot.y + (plot.height - 4) * (1 - (history[index] - low) / range);

  screen.fillRect(plot.x + 1, plot.y + 1, plot.width - 2, plot.height - 2, NAVY);
  for (let index = 1; index < history.length; index++) {
    screen.drawLine(x(index - 1), y(index - 1), x(index), y(index), ORANGE, 2);
  }
}

screen.fillRect(0, 0, screen.width, screen.height, NAVY);
screen.drawString(6, 0, 'Temperature', GREY);
screen.drawRect(plot.x, plot.y, plot.width, plot.height, GREY);

const thermometer = new TemperatureSensor({ frequency: 2 });
thermometer.onchange = ({ reading: { celsius } }) => {
  if (history.push(celsius) > plot.width / STEP) {
    history.shift();
  }
  screen.fillRect(0, 20, screen.width, 32, NAVY);
  screen.drawString(6, 2, `${celsius.toFixed(1)} C`, WHITE, 3);
  drawPlot();
};
thermometer.start();
