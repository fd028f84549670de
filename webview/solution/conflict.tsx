import type { JSX } from "preact";
import { Verdict } from "../controls/layout";
import { SourceLink } from "../controls/source-link";
import { formatCount } from "../format";
import type { Run } from "../messages";

export function Conflict({ members, total }: NonNullable<Run["conflict"]>): JSX.Element {
  const title = total === 1 ? "This requirement cannot be met" : `These ${formatCount(total)} requirements conflict`;
  return (
    <Verdict icon="git-compare" tone="bad" title={title}>
      <p>No point meets {total === 1 ? "it" : "all of them at once"}, so the model has no solution.</p>
      <dl class="facts conflict" tabIndex={0} aria-label="Members of the conflict">
        {members.map(({ name, range, message }) => (
          <>
            <dt>
              <code>{range ? <SourceLink range={range}>{name}</SourceLink> : name}</code>
            </dt>
            <dd>{message}</dd>
          </>
        ))}
      </dl>
      {total > members.length && (
        <p class="muted">The Problems view has the other {formatCount(total - members.length)}.</p>
      )}
    </Verdict>
  );
}
