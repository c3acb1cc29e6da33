<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50">
    <location netOffset="0.00,0.00" convBoundary="-250.00,-250.00,250.00,250.00" origBoundary="-250.00,-250.00,250.00,250.00" projParameter="!"/>
    <edge id=":c_0" function="internal">
        <lane id=":c_0_0" index="0" speed="13.89" length="14.40" shape="-1.60,7.20 -1.60,-7.20"/>
    </edge>
    <edge id=":c_1" function="internal">
        <lane id=":c_1_0" index="0" speed="13.89" length="14.40" shape="7.20,1.60 -7.20,1.60"/>
    </edge>
    <edge id=":c_2" function="internal">
        <lane id=":c_2_0" index="0" speed="13.89" length="14.40" shape="1.60,-7.20 1.60,7.20"/>
    </edge>
    <edge id=":c_3" function="internal">
        <lane id=":c_3_0" index="0" speed="13.89" length="14.40" shape="-7.20,-1.60 7.20,-1.60"/>
    </edge>
    <edge id="ce" from="c" to="e" priority="2">
        <lane id="ce_0" index="0" speed="13.89" length="242.80" shape="7.20,-1.60 250.00,-1.60"/>
    </edge>
    <edge id="cn" from="c" to="n" priority="1">
        <lane id="cn_0" index="0" speed="13.89" length="242.80" shape="1.60,7.20 1.60,250.00"/>
    </edge>
    <edge id="cs" from="c" to="s" priority="1">
        <lane id="cs_0" index="0" speed="13.89" length="242.80" shape="-1.60,-7.20 -1.60,-250.00"/>
    </edge>
    <edge id="cw" from="c" to="w" priority="2">
        <lane id="cw_0" index="0" speed="13.89" length="242.80" shape="-7.20,1.60 -250.00,1.60"/>
    </edge>
    <edge id="ec" from="e" to="c" priority="2">
        <lane id="ec_0" index="0" speed="13.89" length="242.80" shape="250.00,1.60 7.20,1.60"/>
    </edge>
    <edge id="nc" from="n" to="c" priority="1">
        <lane id="nc_0" index="0" speed="13.89" length="242.80" shape="-1.60,250.00 -1.60,7.20"/>
    </edge>
    <edge id="sc" from="s" to="c" priority="1">
        <lane id="sc_0" index="0" speed="13.89" length="242.80" shape="1.60,-250.00 1.60,-7.20"/>
    </edge>
    <edge id="wc" from="w" to="c" priority="2">
        <lane id="wc_0" index="0" speed="13.89" length="242.80" shape="-250.00,-1.60 -7.20,-1.60"/>
    </edge>
    <junction id="c" type="priority" x="0.00" y="0.00" incLanes="nc_0 ec_0 sc_0 wc_0" intLanes=":c_0_0 :c_1_0 :c_2_0 :c_3_0" shape="-3.20,7.20 3.20,7.20 3.64,4.98 4.20,4.20 4.98,3.64 5.98,3.31 7.20,3.20 7.20,-3.20 4.98,-3.64 4.20,-4.20 3.64,-4.98 3.31,-5.98 3.20,-7.20 -3.20,-7.20 -3.64,-4.98 -4.20,-4.20 -4.98,-3.64 -5.98,-3.31 -7.20,-3.20 -7.20,3.20 -4.98,3.64 -4.20,4.20 -3.64,4.98 -3.31,5.98">
        <request index="0" response="1010" foes="1010" cont="0"/>
        <request index="1" response="0000" foes="0101" cont="0"/>
        <request index="2" response="1010" foes="1010" cont="0"/>
        <request index="3" response="0000" foes="0101" cont="0"/>
    </junction>
    <junction id="e" type="dead_end" x="250.00" y="0.00" incLanes="ce_0" intLanes="" shape="250.00,0.00 250.00,-3.20 250.00,0.00"/>
    <junction id="n" type="dead_end" x="0.00" y="250.00" incLanes="cn_0" intLanes="" shape="0.00,250.00 3.20,250.00 0.00,250.00"/>
    <junction id="s" type="dead_end" x="0.00" y="-250.00" incLanes="cs_0" intLanes="" shape="0.00,-250.00 -3.20,-250.00 0.00,-250.00"/>
    <junction id="w" type="dead_end" x="-250.00" y="0.00" incLanes="cw_0" intLanes="" shape="-250.00,0.00 -250.00,3.20 -250.00,0.00"/>
    <connection from="ec" to="cw" fromLane="0" toLane="0" via=":c_1_0" dir="s" state="M"/>
    <connection from="nc" to="cs" fromLane="0" toLane="0" via=":c_0_0" dir="s" state="m"/>
    <connection from="sc" to="cn" fromLane="0" toLane="0" via=":c_2_0" dir="s" state="m"/>
    <connection from="wc" to="ce" fromLane="0" toLane="0" via=":c_3_0" dir="s" state="M"/>
    <connection from=":c_0" to="cs" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_1" to="cw" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_2" to="cn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_3" to="ce" fromLane="0" toLane="0" dir="s" state="M"/>
</net>
