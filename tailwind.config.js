// The design tokens. Their light and dark values are in components/theme.css.
const tokens = [
  'canvas',
  'surface',
  'sunken',
  'line',
  'outline',
  'ink',
  'muted',
  'accent',
  'on-accent',
  'accent-soft',
  'success',
  'success-soft',
  'warning',
  'warning-soft',
  'danger',
  'danger-soft',
];

export default {
  content: ['./components/**/*.tsx', './entrypoints/**/*.{html,tsx}'],
  theme: {
    extend: {
      colors: Object.fromEntries(tokens.map((name) => [name, `var(--${name})`])),
      fontFamily: { sans: ['Inter', 'system-ui', 'sans-serif'] },
      borderRadius: { control: '0.625rem', card: '1rem' },
    },
  },
};
