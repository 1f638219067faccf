package output

import "encoding/xml"

func writeGraphML(out *sink, t *Table) error {
	g, err := newGraph(out, t)
	if err != nil {
		return err
	}
	g.add(xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	declare := func(owner, key, name, kind string) {
		g.add("  <key")
		g.attribute("for", owner)
		g.attribute("id", key)
		g.attribute("attr.name", name)
		g.attribute("attr.type", kind)
		g.add("/>\n")
	}
	for i, name := range g.facts.Columns {
		declare("node", factKey(i), name, "string")
	}
	for i, column := range t.Columns[firstAttribute:] {
		declare("edge", attributeKey(i), column.Name, g.attributeType(column.Kind))
	}
	g.add(`  <graph edgedefault="`, g.edgeType(), "\">\n")
	err = g.eachNode(func(node graphNode, facts []string) {
		g.add("    <node")
		g.attribute("id", node.id)
		g.endNode(facts, "", `<data key="`, `">`, "</data>", "")
	})
	if err != nil {
		return err
	}
	err = g.edges("    ", func(row []Value) error {
		g.add(">")
		err := g.values(row, `<data key="`, `">`, "</data>")
		g.add("</edge>\n")
		return err
	})
	g.add("  </graph>\n</graphml>\n")
	return err
}
