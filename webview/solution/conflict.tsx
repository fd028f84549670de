import type { JSX } from "preact";
import { Verdict } from "../controls/layout";
import { SourceLink } from "../controls/source-link";
import { formatCount } from "../format";
import type { Run } from "../messages";

export function Conflict({ members, total, minimal }: NonNullable<Run["conflict"]>): JSX.Element {
  const title = total === 1 ? "This requirement cannot be met" : `These ${formatCount(total)} requirements conflict`;
  return (
    <Verdict icon="git-compare" tone="bad" title={title}>
      {total > 1 && (
        <p>
          No point meets them all.{" "}
          {minimal ? "Drop any one, and the rest can be met." : "Some of them may not be needed for that."}
        </p>
      )}
      <ul class="conflict" tabIndex={0} aria-label="Members of the conflict">
        {members.map((member) => (
          <Member {...member} />
        ))}
      </ul>
      {total > members.length && (
        <p class="muted">The Problems view has the other {formatCount(total - members.length)}.</p>
      )}
    </Verdict>
  );
}

/** The name in the sentence links to its line. */
function Member({ name, range, message = name }: NonNullable<Run["conflict"]>["members"][number]): JSX.Element {
  const at = message.indexOf(`${name} would`);
  return (
    <li>
      {at > 0 && message.slice(0, at)}
      <code>{range ? <SourceLink range={range}>{name}</SourceLink> : name}</code>
      {at >= 0 ? message.slice(at + name.length) : message !== name && `: ${message}`}
    </li>
  );
}
