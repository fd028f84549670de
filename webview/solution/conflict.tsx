import type { JSX } from "preact";
import { Verdict } from "../controls/layout";
import { SourceLink } from "../controls/source-link";
import { Button } from "../controls/toolkit";
import { formatCount } from "../format";
import { act } from "../host";
import type { Run } from "../messages";

export function Conflict({
  conflict,
  canRelax,
}: {
  conflict: NonNullable<Run["conflict"]>;
  canRelax: boolean;
}): JSX.Element {
  const { members, total, minimal } = conflict;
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
      <div class="buttons">
        {canRelax && (
          <Button icon="lightbulb" onClick={() => act({ kind: "relax" })}>
            Find the least relaxation
          </Button>
        )}
      </div>
    </Verdict>
  );
}

function Member({ name, range, message }: NonNullable<Run["conflict"]>["members"][number]): JSX.Element {
  return (
    <li>
      <code>{range ? <SourceLink range={range}>{name}</SourceLink> : name}</code>
      {message && `: ${message}`}
    </li>
  );
}
