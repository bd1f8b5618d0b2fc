module.exports.Legacy = { isLegacy: true };
