import { createTheme, type CSSVariablesResolver } from '@mantine/core';

export const theme = createTheme({
  primaryColor: 'indigo',
  primaryShade: 7,
  defaultRadius: 'md',
  respectReducedMotion: true,
  fontFamily: 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif',
  headings: { fontWeight: '650', sizes: { h1: { fontSize: '1.5rem' }, h2: { fontSize: '1rem' } } },
  colors: {
    dark: [
      '#dde1ea',
      '#c0c6d4',
      '#a0a8ba',
      '#7b8499',
      '#363c4c',
      '#2b303d',
      '#212530',
      '#191c25',
      '#12141b',
      '#0c0e13',
    ],
  },
  components: {
    Anchor: { defaultProps: { inherit: true } },
    // Hints go under the inputs, so that the inputs of a row line up.
    InputWrapper: { defaultProps: { inputWrapperOrder: ['label', 'input', 'error', 'description'] } },
  },
});

/** Mantine's own shades for quiet and for tinted text fall short of the WCAG contrast of 4.5. */
export const colours: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--page-background': '#f6f7fb',
    '--mantine-color-dimmed': '#5c6577',
    '--mantine-color-placeholder': '#6b7486',
    '--mantine-color-error': '#c92a2a',
    '--mantine-color-teal-light-color': '#05604a',
    '--mantine-color-orange-light-color': '#9c3406',
    '--mantine-color-yellow-light-color': '#754c00',
    '--mantine-color-red-light-color': '#a61e1e',
  },
  dark: {
    '--page-background': 'var(--mantine-color-dark-8)',
    '--mantine-color-placeholder': 'var(--mantine-color-dark-2)',
    '--mantine-color-error': 'var(--mantine-color-red-4)',
    '--mantine-color-anchor': 'var(--mantine-color-indigo-3)',
  },
});
