package table

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
)

type feature struct {
	ID       any
	Geometry *struct {
		Type        string
		Coordinates json.RawMessage
	}
	Properties map[string]any
}

// openGeoJSON makes a row of each feature: its point, its id and its properties.
// Numbers stay as they are written, since a long id does not fit a float.
func (r *reader) openGeoJSON(text string) []sheet {
	var file struct {
		feature
		Type     string
		Features []feature
	}
	if r.Kind != Sites {
		r.refuse("this is JSON, not a table; only sites can be GeoJSON")
		return nil
	}
	if strings.Count(text, "{") > 10*maxRows { // bounds what decoding allocates
		r.tooLarge("the file has more than %d objects", 10*maxRows)
		return nil
	}
	in := json.NewDecoder(strings.NewReader(text))
	in.UseNumber()
	err := in.Decode(&file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		r.refuse("line %d is not valid JSON", strings.Count(text[:min(int(syntax.Offset), len(text))], "\n")+1)
		return nil
	}
	if file.Type == "Feature" {
		file.Features = []feature{file.feature}
	} else if file.Type != "FeatureCollection" {
		err = errors.ErrUnsupported
	}
	if err != nil || firstByte(text[in.InputOffset():]) != 0 {
		r.refuse("this is not one whole GeoJSON FeatureCollection")
		return nil
	}

	const mostProperties = 1000
	keys := map[string]bool{}
	for _, f := range file.Features {
		if _, own := f.Properties["id"]; f.ID != nil && !own {
			keys["id"] = true
		}
		for key := range f.Properties {
			keys[key] = true
		}
	}
	if len(keys) > mostProperties {
		r.tooLarge("the features have more than %d different properties", mostProperties)
		return nil
	}
	// The point beats any property that claims to be a coordinate.
	maps.DeleteFunc(keys, func(key string, _ bool) bool {
		t := newTitle(key)
		return t.rank(latField) >= 0 || t.rank(lonField) >= 0
	})
	header := append([]string{"lon", "lat"}, slices.Sorted(maps.Keys(keys))...)
	// Only an extra field can be a list, or true or false.
	rich := make([]bool, len(header))
	for i, key := range header {
		t := newTitle(key)
		rich[i] = slices.ContainsFunc(r.fields, func(f field) bool {
			column, _ := r.mapped(f.name)
			return f.everyday != nil && (t.rank(f) >= 0 || fold(column) == fold(key) || column == "#"+strconv.Itoa(i+1))
		})
	}
	return []sheet{{scan: func(visit func(int, []string) bool) error {
		cells := slices.Clone(header)
		for i := 0; visit(i, cells) && i < len(file.Features); i++ {
			file.Features[i].fill(header, rich, cells)
		}
		return nil
	}}}
}

func (f feature) fill(header []string, rich []bool, cells []string) {
	var point []json.Number
	if g := f.Geometry; g == nil || g.Type != "Point" || json.Unmarshal(g.Coordinates, &point) != nil ||
		len(point) < 2 {
		point = []json.Number{notPoint, notPoint}
	}
	cells[0], cells[1] = point[0].String(), point[1].String()
	for i := 2; i < len(header); i++ {
		value := f.Properties[header[i]]
		if value == nil && header[i] == "id" {
			value = f.ID
		}
		switch value := value.(type) {
		case string:
			cells[i] = value
		case json.Number:
			cells[i] = value.String()
		default:
			cells[i] = ""
			if rich[i] && value != nil {
				cells[i] = richText(value)
			}
		}
	}
}

var jsonSpans = strings.NewReplacer(`[["`, "", `"]]`, "", `"],["`, "; ", `","`, "-")

// richText writes a day file's hours as a table has them, and any other value as JSON.
func richText(value any) string {
	data, _ := json.Marshal(value) // it was read from JSON
	if text := string(data); strings.HasPrefix(text, `[["`) {
		return jsonSpans.Replace(text)
	} else if text != "[]" {
		return text
	}
	return ""
}

// notPoint stands in the coordinates of a feature that has no point.
const notPoint = "#NOT A POINT"
