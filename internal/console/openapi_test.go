package console

import (
	"maps"
	"net/http"
	"path"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

type spec struct {
	Paths      map[string]map[string]operation
	Components struct {
		Schemas    map[string]*schema
		Parameters map[string]struct{ Schema schema }
	}
}

type operation struct {
	Security  *[]yaml.Node
	Responses map[string]yaml.Node
}

type schema struct {
	Ref        string `yaml:"$ref"`
	Type       yaml.Node
	Enum       []string
	Items      *schema
	Properties map[string]*schema
	Values     *schema `yaml:"additionalProperties"`
}

var openAPI = sync.OnceValue(func() (s spec) {
	data, err := embedded.ReadFile("openapi.yaml")
	if err == nil {
		err = yaml.Unmarshal(data, &s)
	}
	if err != nil {
		panic(err)
	}
	return s
})

func documented(pattern string) (operation, bool) {
	method, route, _ := strings.Cut(strings.NewReplacer("{$}", "", "...", "").Replace(pattern), " ")
	op, ok := openAPI().Paths[route][strings.ToLower(method)]
	return op, ok
}

// checkStatus holds every answer that any test gets to the file.
func checkStatus(t *testing.T, s *Server, request *http.Request, status int) {
	t.Helper()
	mux := http.NewServeMux()
	for _, route := range s.routes() {
		mux.Handle(route.pattern, route.handle)
	}
	_, pattern := mux.Handler(request)
	if op, ok := documented(pattern); ok {
		if _, ok := op.Responses[strconv.Itoa(status)]; !ok {
			t.Errorf("openapi.yaml does not say that %s answers %d", pattern, status)
		}
	}
}

func TestOpenAPIHasExactlyTheRoutes(t *testing.T) {
	routes := serve(t, Settings{}, newStation()).routes()
	for _, route := range routes {
		op, ok := documented(route.pattern)
		if !ok {
			t.Errorf("openapi.yaml lacks %s", route.pattern)
		} else if open := op.Security != nil; open != (route.needs == anyone) {
			t.Errorf("openapi.yaml is wrong about the token of %s", route.pattern)
		}
	}
	operations := 0
	for _, methods := range openAPI().Paths {
		operations += len(methods)
	}
	if operations != len(routes) {
		t.Errorf("openapi.yaml has %d operations for %d routes", operations, len(routes))
	}
	if got := openAPI().Components.Parameters["Verb"].Schema.Enum; !slices.Equal(got, verbs) {
		t.Errorf("openapi.yaml has the verbs %v, the server %v", got, verbs)
	}
}

func TestOpenAPIHasExactlyTheFields(t *testing.T) {
	for name, goType := range map[string]reflect.Type{
		"State":            reflect.TypeFor[document](),
		"Sample":           reflect.TypeFor[sample](),
		"ChannelLayer":     reflect.TypeFor[view.ChannelLayer](),
		"Relief":           reflect.TypeFor[view.Relief](),
		"Session":          reflect.TypeFor[session](),
		"CrowdRequest":     reflect.TypeFor[crowdRequest](),
		"ReplayRequest":    reflect.TypeFor[replayRequest](),
		"Receipt":          reflect.TypeFor[commandResponse](),
		"Zone":             reflect.TypeFor[change.Zone](),
		"Place":            reflect.TypeFor[change.Place](),
		"TerminalSettings": reflect.TypeFor[change.Settings](),
		"ChangeReply":      reflect.TypeFor[change.Reply](),
		"Failure":          reflect.TypeFor[Failure](),
	} {
		compare(t, name, openAPI().Components.Schemas[name], goType, false)
	}
}

// compare walks a schema and the Go type that is encoded for it side by side.
func compare(t *testing.T, where string, s *schema, goType reflect.Type, omitted bool) {
	if s != nil && s.Ref != "" {
		s = openAPI().Components.Schemas[path.Base(s.Ref)]
	}
	if s == nil {
		t.Errorf("openapi.yaml lacks %s (%v)", where, goType)
		return
	}
	nullable := goType.Kind() == reflect.Pointer && !omitted
	if goType.Kind() == reflect.Pointer {
		goType = goType.Elem()
	}
	want := "integer"
	switch kind := goType.Kind(); {
	case goType == reflect.TypeFor[geo.Point]():
		want = "array"
	case goType == reflect.TypeFor[time.Time](), kind == reflect.String:
		want = "string"
	case kind == reflect.Bool:
		want = "boolean"
	case kind == reflect.Float64:
		want = "number"
	case kind == reflect.Slice:
		want = "array"
		compare(t, where+"[]", s.Items, goType.Elem(), false)
	case kind == reflect.Map:
		want = "object"
		compare(t, where+"{}", s.Values, goType.Elem(), false)
	case kind == reflect.Struct:
		want = "object"
		compareFields(t, where, s, goType)
	}
	if nullable {
		want += "null"
	}
	got := s.Type.Value
	for _, part := range s.Type.Content {
		got += part.Value
	}
	if got != want {
		t.Errorf("openapi.yaml gives %s the type %s, but it is %s", where, got, want)
	}
}

func compareFields(t *testing.T, where string, s *schema, goType reflect.Type) {
	left := maps.Clone(s.Properties)
	for _, field := range reflect.VisibleFields(goType) {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if field.Anonymous || !field.IsExported() || name == "-" {
			continue
		}
		compare(t, where+"."+name, s.Properties[name], field.Type, options != "")
		delete(left, name)
	}
	for name := range left {
		t.Errorf("openapi.yaml has %s.%s, which is never sent", where, name)
	}
}
