// The real module fails to load in Electron, and writes crash.log into the working folder.
// A crash of the capture helper is seen by its supervisor instead.
exports.registerHandler = () => {};
