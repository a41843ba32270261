<instance xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="a.xsd">
  <network>
    <nodes>
      <node id="1" type="0"/>
      <node id="2" type="0"/>
      <node id="3" type="1"/>
    </nodes>
    <links symmetric="true">
      <link tail="1" head="3"><length>10</length><travel_time>4</travel_time></link>
      <link tail="2" head="3" directed="true"><length>7</length><travel_time>2</travel_time></link>
      <link tail="3" head="2" directed="true"><length>8.5</length><travel_time>3</travel_time></link>
    </links>
  </network>
  <fleet>
    <vehicle_profile type="1" number="2">
      <departure_node>1</departure_node><departure_node>2</departure_node>
      <arrival_node>1</arrival_node><arrival_node>2</arrival_node>
      <capacity>20</capacity><max_travel_distance>90</max_travel_distance>
      <fix_cost>30</fix_cost><cost_x_distance>1.5</cost_x_distance>
    </vehicle_profile>
    <vehicle_profile type="2">
      <departure_node>2</departure_node><arrival_node>2</arrival_node>
      <cost_x_time>2</cost_x_time>
    </vehicle_profile>
  </fleet>
  <requests>
    <request id="1" node="1"><tw><start>0</start><end>80</end></tw></request>
    <request id="2" node="3"><tw><start>5</start><end>9</end></tw><quantity>12</quantity></request>
  </requests>
</instance>
