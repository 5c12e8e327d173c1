package release

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"

	"github.com/dbsd-project/dbsd/config"
)

func TestNamesAreKept(t *testing.T) {
	eachRelease(t, func(f fixture) {
		s := f.run()
		today := slices.Concat(f.commandNames(), keyNames("", reflect.TypeFor[config.Config]()), s.topicNames(), s.routeNames())
		slices.Sort(today)
		today = slices.Compact(today)
		promised := f.answer("names.txt", []byte(strings.Join(today, "\n")+"\n"))
		for name := range strings.Lines(string(promised)) {
			if !slices.Contains(today, strings.TrimSpace(name)) {
				f.Errorf("the release promises what is gone: %s", strings.TrimSpace(name))
			}
		}
	})
}

var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z-]+)  +[A-Z]`)
	flagInHelp    = regexp.MustCompile(`(?m)^  (-\w, |    )(--[\w-]+)( \S)?`)
)

func (f fixture) commandNames() (names []string) {
	commands := [][]string{{"dbsd"}}
	for _, match := range commandInHelp.FindAllStringSubmatch(string(f.dbsd("--help")), -1) {
		commands = append(commands, []string{"dbsd", match[1]})
	}
	for _, words := range commands {
		command := strings.Join(words, " ")
		names = append(names, "command "+command)
		help := f.dbsd(append(words[1:], "--help")...)
		for _, match := range flagInHelp.FindAllStringSubmatch(string(help), -1) {
			value := ""
			if match[3] != "" {
				value = " VALUE"
			}
			names = append(names, "flag "+command+" "+match[2]+value)
			if short := strings.Trim(match[1], ", "); short != "" {
				names = append(names, "flag "+command+" "+short+value)
			}
		}
	}
	return names
}

// keyNames lists a config's keys, and the words that a key allows.
func keyNames(prefix string, t reflect.Type) (names []string) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for _, field := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(field.Tag.Get("key"), ",")
		if key == "" {
			continue
		}
		names = append(names, "key "+prefix+key)
		if allowed := field.Tag.Get("allow"); strings.Contains(allowed, "|") {
			for word := range strings.SplitSeq(allowed, "|") {
				names = append(names, "key "+prefix+key+" = "+word)
			}
		}
		names = append(names, keyNames(prefix+key+".", field.Type)...)
	}
	return names
}

// routeNames reads the API's description, which the console's own tests hold to its routes and types.
func (s station) routeNames() (names []string) {
	var api struct {
		Paths      map[string]map[string]any
		Components struct {
			Parameters map[string]struct{ Schema schema }
			Schemas    map[string]schema
		}
	}
	s.must(yaml.Unmarshal(s.get("/openapi.yaml"), &api))
	for path, methods := range api.Paths {
		for method := range methods {
			names = append(names, "route "+strings.ToUpper(method)+" "+path)
		}
	}
	for name, parameter := range api.Components.Parameters {
		names = append(names, parameter.Schema.names("parameter "+name)...)
	}
	for name, schema := range api.Components.Schemas {
		names = append(names, schema.names("field "+name)...)
	}
	return names
}

type schema struct {
	Properties map[string]schema
	Items      *schema
	AllOf      []schema `yaml:"allOf"`
	Enum       []string
}

func (s schema) names(path string) (names []string) {
	for name, property := range s.Properties {
		names = append(names, path+"."+name)
		names = append(names, property.names(path+"."+name)...)
	}
	if s.Items != nil {
		names = append(names, s.Items.names(path)...)
	}
	for _, part := range s.AllOf {
		names = append(names, part.names(path)...)
	}
	for _, word := range s.Enum {
		names = append(names, path+" = "+word)
	}
	return names
}

// topicNames lists the topics that the running station is seen to read, and the keys of those that it writes.
func (s station) topicNames() (names []string) {
	client := mqtt.NewClient(mqtt.NewClientOptions().AddBroker(s.brokerURL).SetUsername("crew").SetPassword("not-a-real-password"))
	s.finish(client.Connect())
	defer client.Disconnect(0)

	for i, input := range [][2]string{
		{"trial/terminals/t1/position", `{"lat": 46.8135, "lon": 7.2395}`},
		{"trial/terminals/t1/channel", `{"from": "station", "rsrp_dbm": -96}`},
		{"trial/drones/alpha/channel", `{"wifi_aps": 3}`},
		{"owntracks/crew/phone", `{"_type": "location", "lat": 46.8131, "lon": 7.2391}`},
		{"gps/truck", `{"fix": {"y": 46.8121, "x": 7.2381}}`},
	} {
		s.finish(client.Publish(input[0], 1, false, input[1]))
		s.await("a message on "+input[0]+" to be accepted", func() bool {
			return gjson.GetBytes(s.get("/api/v1/state"), `messages.#(outcome=="accepted").count`).Int() > int64(i)
		})
		names = append(names, "topic in "+input[0])
	}
	s.await("a plan and an allocation for those terminals", func() bool {
		state := s.get("/api/v1/state")
		return gjson.GetBytes(state, "plan.terminals.#").Int() > 0 && gjson.GetBytes(state, "allocation.terminals.#").Int() > 0
	})

	var heard sync.Map
	for _, output := range []struct {
		topic    string
		retained bool
	}{{"trial/status", true}, {"trial/plan", true}, {"trial/allocation", true}, {"trial/events", false}} {
		s.await("a message on "+output.topic, func() bool {
			// Only a new subscription shows whether a message is retained.
			s.finish(client.Subscribe(output.topic, 1, func(_ mqtt.Client, m mqtt.Message) {
				if m.Retained() == output.retained {
					heard.Store(m.Topic(), m.Payload())
				}
			}))
			if !output.retained {
				_ = s.command("launch", "spare").Run() // no vehicle is there, and the refusal is an event
			}
			_, ok := heard.Load(output.topic)
			return ok
		})
		payload, _ := heard.Load(output.topic)
		for key := range s.decode(payload.([]byte)) {
			names = append(names, fmt.Sprintf("topic out %s %s", output.topic, key))
		}
	}
	return names
}

func (s station) finish(token mqtt.Token) {
	s.Helper()
	if !token.WaitTimeout(time.Minute) {
		s.Fatal("the broker does not answer")
	}
	s.must(token.Error())
}
