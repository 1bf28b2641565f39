import { pages } from "virtual:guide";
import type { VNode } from "preact";
import { type GuidePage, showGuide } from "../state/guide";

interface Props {
  page: GuidePage;
  /** Without these words it shows the page's title. */
  children?: string;
}

export function GuideLink({ page, children }: Props): VNode {
  const title = pages[page]?.title;
  return (
    <button type="button" class="link guide-link" title={children && title} onClick={() => showGuide(page)}>
      {children ?? title}
    </button>
  );
}
