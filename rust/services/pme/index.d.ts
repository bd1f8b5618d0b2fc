// The pattern matching engine.

declare namespace Gust {
  interface Neuron {
    category: number;
    context: number;
    /** It fires for a pattern whose distance is below this. */
    AIF: number;
    minIF: number;
    vector: number[];
  }

  /** A pattern is up to 128 bytes. */
  interface Pme extends Constants<
    | 'RBF_MODE'
    | 'KNN_MODE'
    | 'L1_DISTANCE'
    | 'LSUP_DISTANCE'
    | 'NO_MATCH'
    | 'MIN_CONTEXT'
    | 'MAX_CONTEXT'
    | 'MAX_VECTOR_SIZE'
    | 'FIRST_NEURON_ID'
    | 'LAST_NEURON_ID'
    | 'MAX_NEURONS'
  > {
    /** Drops the neurons, and puts back the first settings. */
    begin(): void;
    /** Drops only the neurons. */
    forget(): void;
    configure(
      context: number,
      classifierMode: number,
      distanceMode: number,
      minInfluence: number,
      maxInfluence: number
    ): void;
    learn(pattern: readonly number[], category: number): void;
    /** A category, or `NO_MATCH`. */
    classify(pattern: readonly number[]): number;
    /** Only checks the pattern, and needs `KNN_MODE`. */
    writeVector(pattern: readonly number[]): void;
    /** From 1 to 128. */
    readNeuron(id: number): Neuron;
    saveNeurons(): Neuron[];
    restoreNeurons(neurons: readonly Neuron[]): void;
    getCommittedCount(): number;
    getGlobalContext(): number;
    getClassifierMode(): number;
    setClassifierMode(mode: number): void;
    getDistanceMode(): number;
    setDistanceMode(mode: number): void;
  }
}

declare module 'pme' {
  const pme: Gust.Pme;
  export = pme;
}
