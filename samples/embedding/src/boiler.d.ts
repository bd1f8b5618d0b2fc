// The types of the module that main.c registers, for an editor.
declare module 'boiler' {
  const boiler: Gust.EventEmitter<{ temperature: [celsius: number] }> & {
    setHeater(isOn: boolean): void;
  };
  export = boiler;
}
