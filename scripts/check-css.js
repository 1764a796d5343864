// Checks a style sheet's syntax, and each declaration against the grammar of its property.
"use strict";
const css = require("css-tree");
const path = process.argv[2];

/** @param {number} line @param {string} message */
function report(line, message) {
  console.error(`${path}:${line}: ${message}`);
  process.exitCode = 1;
}

const sheet = css.parse(require("fs").readFileSync(path, "utf8"),
                        {positions: true, onParseError: (error) => report(error.line, error.message)});
css.walk(sheet, {
  visit: "Declaration",
  enter(declaration) {
    // The grammar cannot see through a variable, and lacks one property of SVG.
    if (/^--|^vector-effect:|var\(/.test(css.generate(declaration))) return;
    const {error} = css.lexer.matchDeclaration(declaration);
    if (error) report(declaration.loc.start.line, error.message);
  },
});
