<routes>
    <vType id="car" length="5" accel="2.5" decel="8" sigma="0" speedDev="0"/>
    <route id="along" edges="road"/>
    <vehicle id="car0" type="car" route="along" depart="0" departPos="250" departSpeed="25"/>
    <vehicle id="car1" type="car" route="along" depart="0" departPos="217" departSpeed="25"/>
    <vehicle id="car2" type="car" route="along" depart="0" departPos="184" departSpeed="25"/>
    <vehicle id="car3" type="car" route="along" depart="0" departPos="151" departSpeed="25"/>
    <vehicle id="car4" type="car" route="along" depart="0" departPos="118" departSpeed="25"/>
    <vehicle id="car5" type="car" route="along" depart="0" departPos="85" departSpeed="25"/>
    <vehicle id="car6" type="car" route="along" depart="0" departPos="52" departSpeed="25"/>
    <vehicle id="car7" type="car" route="along" depart="0" departPos="19" departSpeed="25"/>
</routes>
