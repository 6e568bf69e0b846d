/** One network in each format: ann-bo with weight 2, bo-cy with weight 0.5, and dee alone. */
export const SAMPLES = {
  GraphML: `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="w" for="edge" attr.name="weight"><default>0.5</default></key>
  <key id="t" for="node" attr.name="team"><default>red</default></key>
  <graph edgedefault="undirected">
    <node id="ann"/><node id="bo"><data key="t"><![CDATA[blue]]></data></node>
    <edge source="ann" target="bo"><data key="w">2</data></edge>
    <edge source="bo" target="cy"/>
    <!-- <edge source="ann" target="cy"/> -->
    <node id="cy"/><node id="dee"/>
  </graph>
</graphml>
`,
  GEXF: `<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
  <graph>
    <attributes class="node"><attribute id="0" title="team"><default>red</default></attribute></attributes>
    <nodes>
      <node id="7" label="ann"><viz:size value="3"/></node>
      <node id="8" label="bo"><attvalues><attvalue for="0" value="blue"/></attvalues></node>
      <node id="9" label="cy"/><node id="10" label="dee"/>
    </nodes>
    <edges><edge source="7" target="8" weight="2"/><edge source="8" target="9" weight="0.5"/></edges>
  </graph>
</gexf>
`,
  GML: `Creator "a [test]"
graph
[
  # A comment
  node [ id 1 label "ann" team "red" graphics [ x 1.5 label "no" ] ]
  node [ id 2 label "b&#111;" team "blue" ]
  node [ id 3 label "cy" team "red" ]
  node [ id 4 label "dee" team "red" ]
  edge [ source 1 target 2 value 2 ]
  edge [ source 2 target 3 value 5.0e-1 ]
]
`,
  Pajek: `% A comment
*Network friends
*Vertices 4
1 "ann" 0.1 0.2 ic Red
2 bo
3 "cy"
4 "dee"
*Arcs
*Edges
1 2 2 c Blue
2 3 0.5
`,
  'Matrix Market': `%%MatrixMarket matrix coordinate real symmetric
% A comment
4 4 3
2 1 2
3 2 0.5
4 1 0
`,
};
