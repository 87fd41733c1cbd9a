// Joins Monaco to the Edit page, which knows the model. One editor is shown at a time.
"use strict";

window.modelEditor = (() => {
  let loading, editor, page, revision;
  let isReplacing = false;

  const asMarkdown = (text) => text.replace(/[!-/:-@[-`{-~]/g, "\\$&");

  async function provideCompletionItems(model, position) {
    const word = model.getWordUntilPosition(position);
    const line = position.lineNumber;
    const before = model.getValueInRange(new monaco.Range(1, 1, line, word.startColumn), 1);
    const kinds = monaco.languages.CompletionItemKind;
    const suggestions = (await page.invokeMethodAsync("Complete", before)).map(({ text, kind, description }) => ({
      label: { label: text, description: kind },
      kind: { key: kinds.Property, value: kinds.EnumMember }[kind] ?? kinds.Variable,
      insertText: kind === "key" ? `${text}: ` : text,
      documentation: description,
      range: new monaco.Range(line, word.startColumn, line, word.endColumn),
    }));
    return { suggestions };
  }

  async function provideHover(model, position) {
    const word = model.getWordAtPosition(position)?.word;
    const lines = word ? await page.invokeMethodAsync("Describe", word) : [];
    return lines.length === 0 ? null : { contents: [{ value: lines.map(asMarkdown).join("  \n") }] };
  }

  function configure() {
    monaco.languages.registerCompletionItemProvider("yaml", { provideCompletionItems });
    monaco.languages.registerHoverProvider("yaml", { provideHover });
    monaco.editor.defineTheme("pdsim", {
      base: "vs",
      inherit: true,
      rules: [
        { token: "type", foreground: "0b5c94" },
        { token: "string.yaml", foreground: "1c2330" },
        { token: "number", foreground: "14633c" },
        { token: "comment", foreground: "626b7a" },
      ],
      colors: { "editorLineNumber.foreground": "#626b7a" },
    });
  }

  return {
    // Monaco is large, so only the Edit page loads it.
    load: () =>
      (loading ??= new Promise((resolve, reject) => require(["vs/editor/editor.main"], resolve, reject))
        .then(configure)),

    attach(id, owner) {
      editor = blazorMonaco.editor.getEditor(id);
      page = owner;
      editor.updateOptions({ wordBasedSuggestions: "off", renderFinalNewline: "on" });
      revision = undefined;
      editor.onDidChangeModelContent(() => {
        if (!isReplacing) owner.invokeMethodAsync("TypedAsync", editor.getValue(), revision);
      });
      editor.addAction({
        id: "save",
        label: "Save",
        keybindings: [monaco.KeyMod.CtrlCmd | monaco.KeyCode.KeyS],
        run: () => owner.invokeMethodAsync("SaveAsync"),
      });
    },

    // Any text but the first can be undone.
    show(text, ofRevision) {
      const model = editor.getModel();
      const view = editor.saveViewState();
      isReplacing = true;
      if (revision === undefined) {
        model.setValue(text);
      } else if (text !== model.getValue()) {
        model.pushStackElement();
        model.pushEOL(monaco.editor.EndOfLineSequence[text.includes("\r\n") ? "CRLF" : "LF"]);
        model.pushEditOperations([], [{ range: model.getFullModelRange(), text }], () => null);
        editor.restoreViewState(view);
      }
      isReplacing = false;
      revision = ofRevision;
    },

    mark(problems) {
      const model = editor.getModel();
      const markers = problems
        .filter(({ line }) => line <= model.getLineCount())
        .map(({ line, column, message, isError }) => ({
          message,
          severity: isError ? monaco.MarkerSeverity.Error : monaco.MarkerSeverity.Warning,
          startLineNumber: line,
          endLineNumber: line,
          startColumn: column || model.getLineFirstNonWhitespaceColumn(line),
          endColumn: model.getLineMaxColumn(line),
        }));
      monaco.editor.setModelMarkers(model, "pdsim", markers);
    },

    goTo(lineNumber, column) {
      editor.setPosition({ lineNumber, column: column || 1 });
      editor.revealLineInCenter(lineNumber);
      editor.focus();
    },
  };
})();
