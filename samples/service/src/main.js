const pump = require('pump');

pump.dose(50, () => {
  console.log(`watered; ${pump.left()} ml left today`);
  try {
    pump.dose(451, () => {});
  } catch (error) {
    console.log(String(error));
  }

  // However a script ends, its pump stops.
  pump.dose(400, () => {});
  console.log('stopping in the middle of a dose');
  stopJS();
});
