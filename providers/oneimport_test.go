package providers_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/internal/schemes"
)

// A source is the declarations of one package.
type source struct {
	types map[string]*ast.TypeSpec // each with its doc comment
	funcs []*ast.FuncDecl
}

func readSource(t *testing.T, pattern string) source {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	s := source{types: map[string]*ast.TypeSpec{}}
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments|parser.SkipObjectResolution)
		require.NoError(t, err)
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				s.funcs = append(s.funcs, decl)
			case *ast.GenDecl:
				for _, spec := range decl.Specs {
					if spec, ok := spec.(*ast.TypeSpec); ok {
						if s.types[spec.Name.Name] = spec; spec.Doc == nil {
							spec.Doc = decl.Doc
						}
					}
				}
			}
		}
	}
	return s
}

// aliasOf finds the alias of a type such as value.ID.
func (s source) aliasOf(target string) *ast.TypeSpec {
	for _, spec := range s.types {
		if name, _, _ := strings.Cut(types.ExprString(spec.Type), "["); spec.Assign.IsValid() && name == target {
			return spec
		}
	}
	return nil
}

func (s source) constructs(name string) bool {
	return slices.ContainsFunc(s.funcs, func(f *ast.FuncDecl) bool {
		return f.Recv == nil && f.Name.IsExported() && f.Type.Results != nil && types.ExprString(f.Type.Results.List[0].Type) == name
	})
}

// requestTypes names every type that the arguments of a client's methods can hold, as in gen.Point or value.ID.
func requestTypes(own source, others map[string]source) map[string]*ast.TypeSpec {
	found := map[string]*ast.TypeSpec{}
	var visit func(pkg string, node ast.Node)
	reach := func(pkg, name string) {
		from, ours := others[pkg]
		if pkg == "" {
			from = own
		} else if !ours && pkg != "nullable" {
			return // the standard library
		}
		if _, seen := found[pkg+"."+name]; !seen && ast.IsExported(name) && name != "CallOption" {
			if found[pkg+"."+name] = from.types[name]; from.types[name] != nil {
				visit(pkg, from.types[name].Type)
			}
		}
	}
	visit = func(pkg string, node ast.Node) {
		ast.Inspect(node, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.Field:
				visit(pkg, node.Type)
				return false
			case *ast.SelectorExpr:
				reach(types.ExprString(node.X), node.Sel.Name)
				return false
			case *ast.Ident:
				reach(pkg, node.Name)
			}
			return true
		})
	}
	for _, f := range own.funcs {
		if f.Recv != nil && f.Name.IsExported() && types.ExprString(f.Recv.List[0].Type) == "*Client" {
			visit("", f.Type.Params)
		}
	}
	return found
}

func TestOneImportBuildsAnyRequestAndDocumentsItsFields(t *testing.T) {
	value := readSource(t, "../value/*.go")
	for _, provider := range schemes.Names() {
		own := readSource(t, provider+"/*.go")
		needed := requestTypes(own, map[string]source{"gen": readSource(t, "../gen/"+provider+"/models.gen.go"), "value": value})
		require.NotEmpty(t, needed, provider)
		for name, spec := range needed {
			if strings.HasPrefix(name, ".") {
				continue // declared in the provider's package
			}
			alias := own.aliasOf(name)
			if !assert.NotNil(t, alias, "%s has no alias of %s", provider, name) || spec == nil {
				continue
			}
			object, ok := spec.Type.(*ast.StructType)
			if !ok {
				continue
			}
			doc := alias.Doc.Text()
			assert.Contains(t, doc, "["+name+"]", "%s.%s has no link to its fields", provider, alias.Name)
			open := false
			for _, field := range object.Fields.List {
				if len(field.Names) == 0 {
					open = open || types.ExprString(field.Type) == "time.Time"
				} else if field.Names[0].IsExported() {
					open = true
					assert.True(t, !strings.HasPrefix(name, "gen.") || strings.Contains(doc, "\t"+field.Names[0].Name+" "), "%s.%s does not show %s", provider, alias.Name, field.Names[0])
				}
			}
			// A union of gen is set by its own methods.
			assert.True(t, open || strings.HasPrefix(name, "gen.") || own.constructs(alias.Name.Name), "%s cannot make a %s", provider, alias.Name)
		}
	}
}
