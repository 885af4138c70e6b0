import { ApiError } from '@coneyard/client';
import { useMutation } from '@tanstack/react-query';
import { createContext, use, useRef, useState, type ReactNode } from 'react';
import { queries } from '../api/server.js';
import { Failure } from '../components/states.js';
import { sentence } from '../formatting/text.js';
import { fieldName, valueAt, withValue, type Json, type Path } from './paths.js';

interface Sending {
  /** Once it has been tried, a field that is needed says so even if it was never touched. */
  wasTried: boolean;
  isPending: boolean;
  /** What the server refused. Without `field`, no control stands for the value that it names. */
  refusal?: { field?: string; message: string };
  forgetRefusal: () => void;
}

interface Draft {
  draft: Json;
  change: (update: (draft: Json) => Json) => void;
}

const SendingContext = createContext<Sending>({ wasTried: false, isPending: false, forgetRefusal() {} });
const DraftContext = createContext<Draft>({ draft: {}, change() {} });

function reveal(control: HTMLElement): void {
  for (let fold = control.closest('details'); fold; fold = fold.parentElement?.closest('details') ?? null)
    fold.open = true;
  (control.querySelector<HTMLElement>('input, select, textarea') ?? control).focus({ preventScroll: true });
  control.scrollIntoView({ block: 'center' });
}

/** Puts a refusal beside the control that is nearest to its field, and names other fields by their labels. */
function placeRefusal(form: HTMLElement, error: Error): Sending['refusal'] {
  const controls = [...form.querySelectorAll<HTMLElement>('[data-field]')];
  const nameOf = ({ dataset }: HTMLElement) => dataset.field as string;
  const refused = (error instanceof ApiError && error.field) || '';
  const field = refused.replace(/^(job|sweep)\./, '');
  const [control] = controls
    .filter(
      (control) => field.startsWith(nameOf(control)) && /^([.[]|$)/.test(field.slice(nameOf(control).length)),
    )
    .sort((a, b) => nameOf(b).length - nameOf(a).length);
  if (!control) return { message: error.message };
  reveal(control);
  const rest = field.slice(nameOf(control).length).replace(/^\./, '');
  const reason = error.message.replace(`${refused}: `, rest && `${rest}: `);
  const message = reason.replace(/\b[a-z]+([A-Z.][A-Za-z]+)+/g, (name) => {
    const label = controls.find((other) => `.${nameOf(other)}`.endsWith(`.${name}`))?.dataset.label;
    return label ? `“${label}”` : name;
  });
  return { field: nameOf(control), message: sentence(message) };
}

interface FormProps {
  /** Gets the `value` of the button that was pressed. */
  send: (choice: string) => Promise<unknown>;
  children: ReactNode;
}

/** Sends nothing while a field has a mistake, and leads to that field, or to the one that the server refuses. */
export function Form({ send, children }: FormProps): ReactNode {
  const form = useRef<HTMLFormElement>(null);
  const [wasTried, setTried] = useState(false);
  const [refusal, setRefusal] = useState<Sending['refusal']>();
  const { mutate, isPending } = useMutation({
    mutationFn: send,
    onSuccess: () => void queries.invalidateQueries(),
    onError: (error) => form.current && setRefusal(placeRefusal(form.current, error)),
  });
  return (
    <form
      ref={form}
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        setTried(true);
        setRefusal(undefined);
        const mistaken = event.currentTarget.querySelector<HTMLElement>('[data-mistake]');
        if (mistaken) reveal(mistaken);
        else if (!isPending)
          mutate((event.nativeEvent as SubmitEvent).submitter?.getAttribute('value') ?? '');
      }}
    >
      <SendingContext value={{ wasTried, isPending, refusal, forgetRefusal: () => setRefusal(undefined) }}>
        {children}
      </SendingContext>
    </form>
  );
}

export function useSending(): Sending {
  return use(SendingContext);
}

/** For beside the button that sends: the refusal that no field shows. */
export function OtherRefusal(): ReactNode {
  const { refusal } = useSending();
  return refusal && !refusal.field && <Failure error={new Error(refusal.message)} />;
}

/** The JSON document that the fields inside read and write. What no field stands for is left as it is. */
export function Editing({ draft, change, children }: Draft & { children: ReactNode }): ReactNode {
  const { forgetRefusal } = useSending();
  const changeAndForget: Draft['change'] = (update) => {
    forgetRefusal();
    change(update);
  };
  return <DraftContext value={{ draft, change: changeAndForget }}>{children}</DraftContext>;
}

export function useDraft(): Draft {
  return use(DraftContext);
}

export function useValue<Value>(path: Path): [Value | undefined, (value: Value | undefined) => void] {
  const { draft, change } = useDraft();
  return [valueAt(draft, path) as Value, (value) => change((draft) => withValue(draft, path, value))];
}

interface Marks {
  error?: string;
  'data-field': string;
  'data-label'?: string;
  'data-mistake'?: true;
}

/** The props by which a control shows its error, and by which `Form` finds it. */
export function useMarks(path: Path, label?: string, mistake?: string, isTouched = false): Marks {
  const { wasTried, refusal } = useSending();
  const field = fieldName(path);
  const refused = refusal?.field === field ? refusal.message : undefined;
  return {
    error: (wasTried || isTouched ? mistake : undefined) ?? refused,
    'data-field': field,
    'data-label': label,
    'data-mistake': mistake ? true : undefined,
  };
}
