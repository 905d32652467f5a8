export function printRow(name, values, remark = "") {
  process.stdout.write(
    `${name.padEnd(52)} ${values.map((value) => value.toExponential(1).padStart(8)).join(" ")}  ${remark}\n`,
  );
}
