<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50">
    <location netOffset="0.00,0.00" convBoundary="0.00,0.00,900.00,0.00" origBoundary="0.00,0.00,900.00,0.00" projParameter="!"/>
    <edge id="after" from="light" to="end" priority="-1">
        <lane id="after_0" index="0" speed="13.89" length="300.00" shape="600.00,-1.60 900.00,-1.60"/>
    </edge>
    <edge id="before" from="start" to="light" priority="-1">
        <lane id="before_0" index="0" speed="13.89" length="600.00" shape="0.00,-1.60 600.00,-1.60"/>
    </edge>
    <tlLogic id="light" type="static" programID="0" offset="0">
        <phase duration="27" state="G"/>
        <phase duration="3"  state="y"/>
        <phase duration="30" state="r"/>
    </tlLogic>
    <junction id="end" type="dead_end" x="900.00" y="0.00" incLanes="after_0" intLanes="" shape="900.00,-3.20 900.00,0.00"/>
    <junction id="light" type="traffic_light" x="600.00" y="0.00" incLanes="before_0" intLanes="" shape="600.00,0.00 600.00,-3.20 600.00,0.00">
        <request index="0" response="0" foes="0"/>
    </junction>
    <junction id="start" type="dead_end" x="0.00" y="0.00" incLanes="" intLanes="" shape="0.00,0.00 0.00,-3.20"/>
    <connection from="before" to="after" fromLane="0" toLane="0" tl="light" linkIndex="0" dir="s" state="O"/>
</net>
