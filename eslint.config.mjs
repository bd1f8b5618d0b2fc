import js from '@eslint/js';

const readonly = (names) => Object.fromEntries(names.split(' ').map((name) => [name, 'readonly']));

const gustGlobals = readonly(
  'global print console process performance Buffer MathStubs Board stopJS runJS WebSocket ' +
    'setTimeout setInterval setImmediate clearTimeout clearInterval clearImmediate queueMicrotask ' +
    'SecurityError NotSupportedError TimeoutError NetworkError SystemError ' +
    'Sensor Accelerometer Gyroscope GyroscopeSensor Magnetometer TemperatureSensor ' +
    'crypto localStorage ' +
    'fetch Headers Response ' +
    'URL URLSearchParams TextEncoder TextDecoder atob btoa structuredClone ' +
    'AbortController AbortSignal DOMException DisposableStack AsyncDisposableStack SuppressedError ' +
    'AmbientLightSensor Lightmeter ProximitySensor'
);

export default [
  // Those scripts are saved in odd ways on purpose, and one does not parse.
  { ignores: ['target/', '.venv/', 'build*/', 'twister-out*/', 'tests/firmware/scripts/'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { sourceType: 'commonjs' },
    rules: {
      'no-unused-vars': ['error', { argsIgnorePattern: '^_', caughtErrorsIgnorePattern: '^_' }]
    }
  },
  {
    files: [
      'samples/**/*.js',
      'tests/**/*.js',
      'rust/services/*/tests/*.js',
      'rust/cli/templates/**/*.js'
    ],
    languageOptions: { globals: gustGlobals }
  },
  {
    // On firmware these run from flash as static snapshots, which hold only this subset.
    // They may not use Gust's globals either, since a script can overwrite those.
    files: ['js/**/*.js', 'rust/core/js/*.js', 'rust/services/*/js/*.js'],
    languageOptions: {
      ecmaVersion: 5,
      globals: readonly('$native ArrayBuffer Map Promise Set Uint8Array')
    },
    rules: {
      'no-restricted-globals': ['error', { name: 'Date', message: 'The lean engine has no Date.' }],
      'no-restricted-syntax': [
        'error',
        {
          selector: 'Literal[regex]',
          message: 'A static snapshot cannot hold a regular expression.'
        },
        {
          selector: 'Literal[value>=134217728], Literal[raw=/^\\d*\\.\\d/]',
          message: 'A static snapshot can hold only integers below 2^27.'
        }
      ]
    }
  }
];
