import * as v from 'valibot';
import { Preference } from '../preferences.ts';
import type { Column } from './columns.ts';
import type { Action } from './controls.ts';

const NARROWEST = 32;
/** What a column that grows keeps in any table, so that a name stays readable. */
const NARROWEST_GROWING = 64;

/** A narrower table, as beside the details in a small panel, keeps only the column that names its rows. */
const ROOM_FOR_TWO = 260;

const ChoicesSchema = v.record(
  v.string(),
  v.object({ width: v.optional(v.pipe(v.number(), v.minValue(1))), shown: v.optional(v.boolean()) }),
);
type Choices = v.InferOutput<typeof ChoicesSchema>;

/** Which columns of one table show, and how wide: by the user's remembered choices, or else by what there is room for. */
export class ColumnLayout<Row> {
  private readonly choices: Preference<Choices>;

  constructor(
    readonly table: string,
    private readonly onChange: () => void,
  ) {
    this.choices = new Preference(`columns of ${table}`, ChoicesSchema, {});
  }

  shown(columns: Column<Row>[], rows: readonly Row[], tableWidth: number): Column<Row>[] {
    const main = columns.find(({ grows }) => grows);
    if (main && tableWidth < ROOM_FOR_TWO) return [main];
    return columns.filter(
      ({ title, needsWidth = 0, isBlank }) =>
        this.choices.value[title]?.shown ?? (tableWidth >= needsWidth && !(isBlank && rows.every(isBlank))),
    );
  }

  /** For CSS's `grid-template-columns`. If none of them grows, the first does. */
  tracks(shown: Column<Row>[]): string {
    const filler = shown.find(({ grows }) => grows) ?? shown[0];
    const trackOf = (column: Column<Row>): string => {
      const width = this.choices.value[column.title]?.width ?? column.width;
      return column.grows || column === filler
        ? `minmax(${NARROWEST_GROWING}px, ${width}fr)`
        : `minmax(${NARROWEST}px, ${width}px)`;
    };
    return shown.map(trackOf).join(' ');
  }

  /** Moves the line after the column at `index` by `distance`, from where the columns had these `widths`. */
  resize(shown: Column<Row>[], widths: number[], index: number, distance: number): void {
    const room = (at: number): number =>
      Math.max(0, (widths[at] ?? 0) - (shown[at]?.grows ? NARROWEST_GROWING : NARROWEST));
    const moved = Math.max(-room(index), Math.min(distance, room(index + 1)));
    const changes = { [index]: moved, [index + 1]: -moved };
    this.choose(shown.map(({ title }, at) => [title, { width: (widths[at] ?? 0) + (changes[at] ?? 0) }]));
  }

  menu(columns: Column<Row>[], shown: Column<Row>[]): Action[][] {
    const toggles = columns.map(({ title }): Action => {
      const isShown = shown.some((column) => column.title === title);
      return {
        label: title,
        pressed: isShown,
        disabledBecause: isShown && shown.length === 1 ? 'A table needs one column.' : undefined,
        run: () => this.choose([[title, { shown: !isShown }]]),
      };
    });
    return [toggles, [{ label: 'Reset columns', run: () => this.keep({}) }]];
  }

  private choose(changes: [title: string, choice: Choices[string]][]): void {
    const { value } = this.choices;
    const changed = changes.map(([title, choice]) => [title, { ...value[title], ...choice }]);
    this.keep({ ...value, ...Object.fromEntries(changed) });
  }

  private keep(choices: Choices): void {
    this.choices.value = choices;
    this.onChange();
  }
}
