const fs = require("fs");
const input = fs.readFileSync(0, "utf8");
const deep = () => deep() + 1;
if (input === "deep") deep();
for (const kept = []; input === "grow"; ) kept.push(new Array(1 << 17).fill(1));
process.stdout.write(fs.readFileSync(process.argv[2], "utf8") + input);
process.stderr.write(process.argv[2]);
process.exitCode = 3;
