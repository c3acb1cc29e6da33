<additional>
    <poly id="ne" type="building" shape="7,7 250,7 250,250 7,250 7,7"/>
    <poly id="nw" type="building" shape="-7,7 -250,7 -250,250 -7,250 -7,7"/>
    <poly id="sw" type="building" shape="-7,-7 -250,-7 -250,-250 -7,-250 -7,-7"/>
    <poly id="se" type="building" shape="7,-7 250,-7 250,-250 7,-250 7,-7"/>
</additional>
