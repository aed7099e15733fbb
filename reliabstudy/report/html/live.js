
// Follows `reliabstudy serve`: a new report is loaded, and problems stand above the last good one.
(async function follow() {
  const problems = element("pre", { id: "problems", role: "alert", hidden: true });
  document.querySelector("main").prepend(problems);
  const mine = performance.getEntriesByType("navigation")[0].serverTiming[0].description;
  for (;;) {
    const gone = { edition: mine, problems: ["reliabstudy serve has stopped."] };
    const state = await fetch("state").then((reply) => reply.json(), () => gone);
    if (state.edition !== mine) return location.reload();
    const said = state.problems.join("\n");
    if (problems.textContent !== said) problems.textContent = said;
    problems.hidden = !said;
    await new Promise((resume) => setTimeout(resume, state === gone ? 2000 : 150));
  }
})();
