// A complete adapter: reffr check -- node adapter.js

// Row x's reduct and consistence degree. Put your own code here.
function cvr(values, labels, alpha, x) {
  const enemies = values.filter((_, y) => labels[y] !== labels[x]);
  const C = values[x].map((_, a) => a);
  const gap = (B, y) => Math.max(0, ...B.map((a) => Math.abs(y[a] - values[x][a])));
  const con = (B) => Math.min(1, ...enemies.map((y) => gap(B, y) + alpha));

  const target = con(C);
  let B = [];
  while (con(B) < target) {
    const reached = C.map((a) => (B.includes(a) ? -1 : con([...B, a])));
    B.push(reached.indexOf(Math.max(...reached)));
  }
  for (const b of [...B]) {
    const rest = B.filter((a) => a !== b);
    if (con(rest) === target) B = rest;
  }
  return [B, target];
}

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { type, id, values, labels, alpha } = JSON.parse(line);
  let answer = { protocol: 1, algorithm: "cvr", answers: ["reducts", "consistence"] };
  if (type === "table") {
    const rows = values.map((_, x) => cvr(values, labels, alpha, x));
    answer = { id, reducts: rows.map((r) => r[0]), consistence: rows.map((r) => r[1]) };
  }
  console.log(JSON.stringify(answer));
});
