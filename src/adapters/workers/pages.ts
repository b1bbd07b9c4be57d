// Pages gives each function a new copy of the request, so trust travels in the `data` that they share.
import { build } from "../../core/copy.js";
import { BUILT_FROM, type Draft } from "../../core/draft.js";
import { resume } from "../common/resume.js";
import type { Host } from "../common/step.js";
import { connectingIp } from "../hosts/workerd.js";

export const PAGES: Host<{ ctx: { data?: object } }> = {
  locate: connectingIp,
  open: (request, { ctx }) => resume(request, (ctx.data as { [BUILT_FROM]?: Draft })?.[BUILT_FROM]),
  build(draft, { ctx }) {
    // Not enumerable, since apps log and serialise this object.
    if (ctx.data)
      Reflect.defineProperty(ctx.data, BUILT_FROM, { value: draft, configurable: true });
    return build(draft);
  },
};
