package style

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

// hiddenChanges finds each if and switch that begins with anything but a declaration.
func hiddenChanges(file *ast.File) (found []ast.Stmt) {
	for node := range ast.Preorder(file) {
		var init ast.Stmt
		switch node := node.(type) {
		case *ast.IfStmt:
			init = node.Init
		case *ast.SwitchStmt:
			init = node.Init
		case *ast.TypeSwitchStmt:
			init = node.Init
		}
		assignment, assigns := init.(*ast.AssignStmt)
		declares := assigns && assignment.Tok == token.DEFINE
		if init != nil && !declares {
			found = append(found, init)
		}
	}
	return found
}

func TestOnePlainStatementALine(t *testing.T) {
	const root = "../.."
	files := token.NewFileSet()
	checked := 0
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || path == root {
			return err
		}
		name := entry.Name()
		if entry.IsDir() && (name == "testdata" || name[0] == '.' || name[0] == '_') {
			return fs.SkipDir // as the go command does
		}
		if !strings.HasSuffix(name, ".go") {
			return nil
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		checked++
		for _, statement := range hiddenChanges(file) {
			t.Errorf("%s: move this statement out of the if or switch, onto a line of its own", files.Position(statement.Pos()))
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d files: %v", checked, err)
	}
}

func TestHiddenChanges(t *testing.T) {
	for statement, want := range map[string]int{
		"if x := f(); x {}":              0,
		"switch x := y.(type) {}":        0,
		"for x = 0; x < 1; x++ {}":       0,
		"if x = f(); x {}":               1,
		"if x += 1; y {}":                1,
		"if y {} else if x++; y {}":      1,
		"switch f(); x {}":               1,
		"switch c <- 1; x.(type) {}":     1,
		"go func() { if f(); x {} }()":   1,
		"if f(); x { if x = y; x {} }\n": 2,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p\nfunc f() {"+statement+"}", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(hiddenChanges(file)); got != want {
			t.Errorf("%s: found %d, want %d", statement, got, want)
		}
	}
}
