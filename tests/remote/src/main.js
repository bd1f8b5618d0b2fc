var who = 'built-in';
console.log('running', who);
