<net version="1.20">
    <location netOffset="0,0" convBoundary="0,0,3000,0" origBoundary="0,0,3000,0" projParameter="!"/>
    <edge id="road" from="start" to="end">
        <lane id="road_0" index="0" speed="25" length="3000" shape="0,-1.6 3000,-1.6"/>
    </edge>
    <junction id="start" type="dead_end" x="0" y="0" incLanes="" intLanes=""/>
    <junction id="end" type="dead_end" x="3000" y="0" incLanes="road_0" intLanes=""/>
</net>
